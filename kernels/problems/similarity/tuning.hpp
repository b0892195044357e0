#pragma once

#include "kernels/common/portable.hpp"

namespace fabevo::similarity {

/// The tuning values of the annealer and of the CUDA kernels.
struct SearchTuning {
  /// Each chain's starting temperature is drawn from zero to this many mean absolute deviations of
  /// the similarities.
  float temperature = 0.5F;

  /// A chain of fewer sweeps than this starts colder in proportion, since it could not recover in
  /// time.
  float sweeps_for_full_temperature = 40;

  /// In pricing, an item that was dropped stays out for up to this many steps, drawn at random so
  /// that the search does not cycle.
  u32 max_tabu_tenure = 100;

  /// An item that was added stays in for up to this many steps. Groups are small, so a longer
  /// tenure would force them to grow.
  u32 max_member_tenure = 6;

  /// Sets the width of the block that scores a plan on a GPU. An item is a whole row of pairs to
  /// add up.
  u32 items_per_scoring_thread = 1;

  /// A chain whose arrays are larger keeps them in global memory. This leaves 8 warps resident in
  /// 100 KiB; with fewer, more warps that wait for the cache are likely to be faster.
  u32 shared_bytes_per_warp = 12 * 1024;
};

}  // namespace fabevo::similarity
