// What a back end was asked to do, counted so that a run on a CPU shows how well it would use a
// GPU.
#pragma once

#include <mutex>

#include "kernels/common/portable.hpp"
#include "kernels/common/stop_token.hpp"

namespace fabevo {

/// Some work of a back end. All but the seconds are the same on every back end.
struct BackendUse {
  double seconds = 0;
  u64 calls = 0;        ///< The times that the host waited for the back end.
  u64 steps = 0;        ///< The steps that one warp takes in turn, summed over the calls.
  u128 warp_steps = 0;  ///< Each call's steps times its warps, summed likewise.

  /// The warps that a call gives a GPU, as a mean over time. The time is in steps, which is how
  /// long a call lasts on a GPU that runs all its warps at once.
  [[nodiscard]] double warps() const {
    return steps == 0 ? 0 : static_cast<double>(warp_steps) / static_cast<double>(steps);
  }
};

/// Adds up the use of back ends. Several threads may share it, each with a GPU of its own.
class BackendMeter {
 public:
  /// Counts the time for which it lives as the back end's. Timers that overlap count once.
  class Timer {
   public:
    /// `meter` may be null.
    explicit Timer(BackendMeter* meter) : meter_(meter) {
      if (meter_ == nullptr) return;
      const std::scoped_lock lock(meter_->mutex_);
      if (meter_->timers_++ == 0) meter_->busy_ = {};
    }
    Timer(const Timer&) = delete;
    Timer& operator=(const Timer&) = delete;
    ~Timer() {
      if (meter_ == nullptr) return;
      const std::scoped_lock lock(meter_->mutex_);
      if (--meter_->timers_ == 0) meter_->total_.seconds += meter_->busy_.seconds();
    }

   private:
    BackendMeter* meter_;
  };

  /// Counts a call that has work for this many warps, each of which takes `steps` steps.
  void count_call(u64 warps, u64 steps = 1) {
    const std::scoped_lock lock(mutex_);
    ++total_.calls;
    total_.steps += steps;
    total_.warp_steps += u128{warps} * steps;
  }

  /// The use since `earlier`, which this returned when it was given nothing.
  [[nodiscard]] BackendUse use(const BackendUse& earlier = {}) const {
    const std::scoped_lock lock(mutex_);
    return {total_.seconds - earlier.seconds, total_.calls - earlier.calls,
            total_.steps - earlier.steps, total_.warp_steps - earlier.warp_steps};
  }

 private:
  mutable std::mutex mutex_;
  BackendUse total_;
  u32 timers_ = 0;
  Stopwatch busy_;  // Since the first of the living timers was made.
};

}  // namespace fabevo
