#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <memory>
#include <optional>

namespace fabevo {

/// Measures the seconds since it was made.
class Stopwatch {
 public:
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// Tells long work when to end early: at a deadline, or when an interrupt flag is raised. By
/// default, never. Copies and slices of a StopToken all run on its clock.
class StopToken {
 public:
  StopToken() = default;

  /// The seconds count on `clock`. `interrupt` may be null, and must outlive every copy.
  explicit StopToken(std::optional<double> seconds, const std::atomic<bool>* interrupt = nullptr,
                     const Stopwatch& clock = {})
      : deadline_(seconds), shared_(std::make_shared<Shared>()) {
    shared_->clock = clock;
    shared_->interrupt = interrupt;
  }

  [[nodiscard]] bool has_deadline() const { return deadline_.has_value(); }

  [[nodiscard]] bool interrupted() const {
    return shared_ && (shared_->raised || (shared_->interrupt != nullptr && *shared_->interrupt));
  }

  [[nodiscard]] bool requested() const {
    return interrupted() || (deadline_ && now() >= *deadline_);
  }

  [[nodiscard]] std::optional<double> seconds_left() const {
    if (!deadline_) return std::nullopt;
    return std::max(0.0, *deadline_ - now());
  }

  /// A token for one phase of the work, which may use `fraction` of the time that is left.
  [[nodiscard]] StopToken slice(double fraction) const {
    StopToken part = *this;
    if (const auto left = seconds_left()) part.deadline_ = now() + (*left * fraction);
    return part;
  }

  /// A token that also stops after this many seconds.
  [[nodiscard]] StopToken within(double seconds) const {
    if (!shared_) return StopToken(seconds);
    StopToken part = *this;
    part.deadline_ = now() + std::min(seconds, seconds_left().value_or(seconds));
    return part;
  }

  /// A token that only an interrupt stops, for work without which there would be no result.
  [[nodiscard]] StopToken without_deadline() const {
    StopToken endless = *this;
    endless.deadline_.reset();
    return endless;
  }

  /// Interrupts every copy, as the flag would.
  void interrupt() const {
    if (shared_) shared_->raised = true;
  }

  /// Puts the clock forward, for work that an earlier process did.
  void add_elapsed(double seconds) const {
    if (shared_) shared_->skipped = shared_->skipped + seconds;
  }

 private:
  /// What all copies of a token share.
  struct Shared {
    Stopwatch clock;
    const std::atomic<bool>* interrupt = nullptr;
    std::atomic<bool> raised = false;
    std::atomic<double> skipped = 0;
  };

  [[nodiscard]] double now() const { return shared_->clock.seconds() + shared_->skipped; }

  std::optional<double> deadline_;
  std::shared_ptr<Shared> shared_;  // Null only if nothing can stop the work.
};

}  // namespace fabevo
