#pragma once

#include <ClpEventHandler.hpp>
#include "kernels/common/portable.hpp"
#include "kernels/common/stop_token.hpp"

namespace fabevo::milp {

/// Halts the simplex method once a stop is requested, or once it has no iterations left.
class ClpStopHandler final : public ClpEventHandler {
 public:
  /// Unless `iterations_left` is null, this and its clones count it down. It ends below zero if it
  /// has halted anything.
  explicit ClpStopHandler(StopToken stop, i64* iterations_left = nullptr)
      : stop_(std::move(stop)), iterations_left_(iterations_left) {}

  /// Whether the simplex method has been halted, or would be at its next iteration.
  [[nodiscard]] bool halts() const {
    return (iterations_left_ != nullptr && *iterations_left_ < 0) || stop_.requested();
  }

  int event(Event which) override {
    constexpr int kGoOn = -1;
    constexpr int kHalt = 5;
    if (which != endOfIteration) return kGoOn;
    if (iterations_left_ != nullptr) --*iterations_left_;
    return halts() ? kHalt : kGoOn;
  }

  [[nodiscard]] ClpEventHandler* clone() const override { return new ClpStopHandler(*this); }

 private:
  StopToken stop_;
  i64* iterations_left_;
};

}  // namespace fabevo::milp
