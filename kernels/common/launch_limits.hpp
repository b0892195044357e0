#pragma once

#include "kernels/common/task.hpp"

namespace fabevo {

/// Limits on a GPU's launches, none of which changes a result. Tight ones send a small problem down
/// the paths that only large and long searches take otherwise.
struct LaunchLimits {
  /// A time slice is 25 to 70 ms, by the GPU's clock. That is far under the watchdog's 2 s, and
  /// long enough for saving and restoring to cost nothing.
  i64 cycles_per_slice = i64{1} << 26;
  u32 work_per_clock_check = kWorkPerClockCheck;
  u32 max_blocks = kNone;
  bool uses_shared_memory = true;  ///< For the workspaces that fit there.
};

}  // namespace fabevo
