#pragma once

#include "kernels/common/portable.hpp"

namespace fabevo::loading {

/// The tuning values of the annealer and of the CUDA kernels. Temperatures and prices are in units
/// of SearchHintsView::step. A chain's *relative temperature* falls linearly to zero, and sets
/// both its temperature and its penalties.
struct SearchTuning {
  /// The temperature at a relative temperature of 1. It is low, since the changing penalties keep
  /// the plan moving.
  float max_temperature = 0.015F;

  /// The temperature at the end, which still lets the plan drift among near ties.
  float min_temperature = 0.001F;

  /// Each chain starts at a relative temperature between this and 1.
  float min_initial_temperature = 0.8F;

  /// Spare time and slots earn this times the relative temperature, as a share of their Lagrange
  /// multipliers.
  float credit_slope = 0.8F;

  /// A shortfall costs its multiplier, plus penalty / (relative temperature + penalty_offset)
  /// typical multipliers times the machine's adaptive weight.
  float penalty = 0.2F;

  /// Keeps the last `penalty` finite.
  float penalty_offset = 0.045F;

  /// A shortfall of time costs this many times the penalty, since it comes in far smaller amounts
  /// than one of slots.
  float time_penalty = 2;

  /// A stage multiplies the weight of a machine that lacks time by this, so that no overload
  /// lasts.
  float time_weight_growth = 1.33F;

  /// A stage multiplies the weight of a machine that lacks slots by this.
  float slot_weight_growth = 1.2F;

  /// A stage multiplies any other weight by this, down to 1.
  float weight_decay = 0.9F;

  /// The stages in as many trials as there are alternatives. A stage must be long enough for the
  /// search to answer a change of weight.
  float stages_per_sweep = 7;

  /// The share of the stages, at the end, that keep to feasible plans.
  float feasible_share = 0.06F;

  /// The reduced cost of an ejection chain's first link may be this many Metropolis thresholds.
  float reach = 0.75F;

  /// The noise on the prices of links, which varies the ejection chains that follow from one first
  /// link.
  float noise = 0.045F;

  /// An ejection chain is given up if it has lost more than this for each link that is left.
  float recovery_per_link = 3.5F;

  /// Beyond this length, an ejection chain finds less than a new one would in the time.
  u32 max_links = 8;

  /// Sets the width of the block that scores a plan on a GPU. An operation is only two additions.
  u32 operations_per_scoring_thread = 4;

  /// A chain whose arrays are larger keeps them in global memory. This leaves 8 warps resident in
  /// 100 KiB; with fewer, more warps that wait for the cache are likely to be faster.
  u32 shared_bytes_per_warp = 12 * 1024;
};

}  // namespace fabevo::loading
