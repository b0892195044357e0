// How a GPU shares out the sums of benefits. The kernels are launched by these numbers, and every
// back end counts its warps by them.
#pragma once

#include "kernels/problems/lattice/data.hpp"

namespace fabevo::lattice {

/// The most views in one launch, so that none trips a display's watchdog. The host waits between
/// launches.
inline u32 views_per_launch(const Data& data) {
  constexpr u32 kMaxViewsTimesBlocks = 1U << 29;
  return kMaxViewsTimesBlocks / data.subset_index.blocks;
}

/// The warps that share each of `views` views, on a GPU that holds `resident_warps` at once. A
/// short list is sliced until it fills the device. An odd number of slices shares out evenly the
/// groups that a view answers, whose numbers tend to agree in their low bits.
inline u32 slices_per_view(const Data& data, u32 views, u32 resident_warps) {
  // Views differ greatly in their work, so a launch has this many warps for each that is resident.
  constexpr u32 kWaves = 4;
  return hd::min(divide_up(kWaves * resident_warps, views) | 1U, data.subset_index.groups);
}

}  // namespace fabevo::lattice
