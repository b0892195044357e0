#pragma once

#include "kernels/common/portable.hpp"

namespace fabevo::lattice {

/// The tuning values of the local search and of the CUDA kernels.
struct SearchTuning {
  /// Each search scales the budget's Lagrange multiplier by a factor from this to
  /// `max_multiplier_share`, so that no one estimate traps the whole population.
  double min_multiplier_share = 0.6;

  /// The greatest such factor.
  double max_multiplier_share = 1.4;

  /// Space within the budget costs up to this share less than the multiplier, and space beyond it
  /// as much more.
  double max_penalty_spread = 0.9;

  /// One in this many trials is kept for the last descent, which spends what the repair left of
  /// the budget.
  u32 final_descent_divisor = 3;

  /// A new view is also tried in place of this many of the smallest chosen views that would make
  /// room for it.
  u32 extra_swap_candidates = 4;

  /// Sets the width of the block that scores a plan on a GPU. A sweep has one level of tiles to
  /// share out.
  u32 views_per_scoring_thread = 16;

  /// Sets the width of the block that searches on a GPU. A trial reaches a small part of the
  /// views.
  u32 views_per_search_thread = 32;

  /// The chosen views that a warp can track while it prices a trial by itself on a GPU. A trial
  /// that touches more is left to the block. Zero turns that speculation off.
  u32 speculation_slots = 128;
};

}  // namespace fabevo::lattice
