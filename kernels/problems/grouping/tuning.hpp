#pragma once

#include "kernels/common/portable.hpp"

namespace fabevo::grouping {

/// The tuning values of the annealer and of the CUDA kernels. Each chain draws its own values from
/// the ranges, so that a population hedges against a range that suits an instance badly.
struct SearchTuning {
  /// The greatest starting temperature for SSE, as a share of the SSE per product.
  float sse_temperature = 0.11F;

  /// The greatest starting temperature for the fewest tools, in tools.
  float slack_temperature = 0.012F;

  /// The least starting temperature, as a share of the greatest.
  float min_temperature_share = 0.1F;

  /// A chain of fewer sweeps than this starts colder in proportion, since it could not recover in
  /// time.
  float sweeps_for_full_temperature = 40;

  /// The probability that the visit of a group starts with a cluster move.
  float cluster_rate = 0.5F;

  /// Each chain draws the weight of rounding slack in its energy from this to 1.
  float min_slack_weight = 0.5F;

  /// Each chain draws the concavity of that energy from 0 to this.
  float max_concavity = 0.5F;

  /// The greatest penalty on a tool over the cap, in typical savings of SSE.
  float max_tool_price = 4;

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

}  // namespace fabevo::grouping
