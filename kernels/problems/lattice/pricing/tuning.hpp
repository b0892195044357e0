#pragma once

#include "kernels/common/portable.hpp"

namespace fabevo::lattice {

/// The tuning values of the primal-dual method.
struct PrimalDualTuning {
  /// A multiplier starts this share of the way from its query's smallest source to the second
  /// smallest. At the smallest, a chosen view would seem to save nothing.
  double start_share = 0.3;

  /// The first step of a multiplier, as a share of its height above its floor.
  double dual_step = 0.12;

  /// Step k of a multiplier is 1 / (1 + k * this) of the first, since the dual has kinks.
  double dual_step_decay = 0.03;

  /// The step of a view's fraction, for each unit by which benefit over charge differs from one.
  double primal_step = 0.6;

  /// The weight of the newest multipliers in their average, which smooths out their zigzag.
  double dual_averaging = 0.2;

  /// The same for the fractions. It is low, so that the average recalls views that came close.
  double primal_averaging = 0.02;

  /// A view with this ratio of benefit to charge joins the core.
  double core_ratio = 0.8;
};

}  // namespace fabevo::lattice
