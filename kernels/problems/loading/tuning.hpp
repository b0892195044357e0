#pragma once

#include "kernels/common/tuning.hpp"

namespace fabevo::loading {

/// The tuning values of the annealer and of the CUDA kernels. Temperatures and costs are in units
/// of SearchHintsView::step. A chain's *relative temperature* falls linearly to zero, and sets both
/// its temperature and its penalties.
struct SearchTuning {
  Tuner tune;

  float max_temperature = tune("max_temperature", 0.015F, {0, 1000},
                               "The temperature at a relative temperature of 1. It is low, since "
                               "the changing penalties keep the plan moving.");

  float min_temperature =
      tune("min_temperature", 0.001F, {0, 1000},
           "The temperature at the end, which still lets the plan drift among near ties.");

  float min_initial_temperature =
      tune("min_initial_temperature", 0.8F, {0, 1},
           "Each chain starts at a relative temperature between this and 1.");

  float credit_slope = tune("credit_slope", 0.8F, {0, 1000},
                            "Spare time and slots earn this times the relative temperature, as a "
                            "share of their Lagrange multipliers.");

  float penalty = tune("penalty", 0.2F, {0, 1000},
                       "A shortfall costs its multiplier, plus penalty / (relative temperature + "
                       "penalty_offset) typical multipliers times the machine's adaptive weight.");

  float penalty_offset = tune("penalty_offset", 0.045F, {1e-6, 1000},
                              "Keeps the penalty finite at a relative temperature of zero.");

  float time_penalty = tune("time_penalty", 2.0F, {0, 1000},
                            "A shortfall of time costs this many times the penalty, since it comes "
                            "in far smaller amounts than one of slots.");

  float copy_penalty =
      tune("copy_penalty", 3.0F, {0, 1000},
           "A lacking copy of a tool costs this many times the penalty, in steps.");

  float time_weight_growth = tune("time_weight_growth", 1.33F, {1, 1000},
                                  "A stage multiplies the weight of a machine that lacks time by "
                                  "this, so that no overload lasts.");

  float slot_weight_growth =
      tune("slot_weight_growth", 1.2F, {1, 1000},
           "A stage multiplies the weight of a machine that lacks slots by this.");

  float weight_decay =
      tune("weight_decay", 0.9F, {0, 1}, "A stage multiplies any other weight by this, down to 1.");

  float stages_per_sweep = tune("stages_per_sweep", 7.0F, {0, 1e6},
                                "The stages in as many trials as there are alternatives. A stage "
                                "must be long enough for the search to answer a change of weight.");

  float feasible_share = tune("feasible_share", 0.06F, {0, 1},
                              "The share of the stages, at the end, that keep to feasible plans.");

  float reach = tune(
      "reach", 0.75F, {0, 1e6},
      "The reduced cost of an ejection chain's first link may be this many Metropolis thresholds.");

  float noise = tune("noise", 0.045F, {0, 1000},
                     "The noise on the deltas of links, which varies the ejection chains that "
                     "follow from one first link.");

  float recovery_per_link = tune(
      "recovery_per_link", 3.5F, {0, 1e6},
      "An ejection chain is given up if it has lost more than this for each link that is left.");

  float recovery_with_tools =
      tune("recovery_with_tools", 0.25F, {0, 1e6},
           "The same with shared tools, where one more link seldom frees a slot.");

  u32 max_links =
      tune("max_links", 8U, {1, 64},
           "Beyond this length, an ejection chain finds less than a new one would in the time.");

  u32 operations_per_scoring_thread = tune("operations_per_scoring_thread", 4U, {1},
                                           "Sets the width of the block that scores a plan on a "
                                           "GPU. An operation is only two additions.");

  u32 shared_bytes_per_warp = tune_shared_bytes_per_warp(tune);
};

}  // namespace fabevo::loading
