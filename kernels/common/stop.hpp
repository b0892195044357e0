#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <optional>

namespace fabevo {

class Stopwatch {
 public:
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// Tells long work when to end early: at a deadline, or when a flag is raised. By default, never.
class Stop {
 public:
  Stop() = default;

  /// The clock starts now. `interrupt` may be null, and must outlive every copy.
  explicit Stop(std::optional<double> seconds, const std::atomic<bool>* interrupt = nullptr)
      : limit_(seconds), interrupt_(interrupt) {}

  [[nodiscard]] bool has_deadline() const { return limit_.has_value(); }

  [[nodiscard]] bool interrupted() const {
    return interrupt_ != nullptr && interrupt_->load(std::memory_order_relaxed);
  }

  [[nodiscard]] bool requested() const {
    return interrupted() || (limit_ && clock_.seconds() >= *limit_);
  }

  [[nodiscard]] std::optional<double> seconds_left() const {
    if (!limit_) return std::nullopt;
    return std::max(0.0, *limit_ - clock_.seconds());
  }

  /// A stop for one phase of the work, which may use `fraction` of the time that is left.
  [[nodiscard]] Stop share(double fraction) const {
    const auto left = seconds_left();
    return left ? Stop(*left * fraction, interrupt_) : *this;
  }

  /// For work without which there would be no result.
  [[nodiscard]] Stop without_deadline() const { return Stop(std::nullopt, interrupt_); }

 private:
  Stopwatch clock_;
  std::optional<double> limit_;
  const std::atomic<bool>* interrupt_ = nullptr;
};

}  // namespace fabevo
