#pragma once

#include <ClpEventHandler.hpp>
#include "kernels/common/stop_token.hpp"

namespace fabevo::milp {

/// Halts the simplex method once a stop is requested.
class ClpStopHandler final : public ClpEventHandler {
 public:
  explicit ClpStopHandler(StopToken stop) : stop_(std::move(stop)) {}

  int event(Event which) override {
    constexpr int kGoOn = -1;
    constexpr int kHalt = 5;
    return which == endOfIteration && stop_.requested() ? kHalt : kGoOn;
  }

  [[nodiscard]] ClpEventHandler* clone() const override { return new ClpStopHandler(*this); }

 private:
  StopToken stop_;
};

}  // namespace fabevo::milp
