#pragma once

#include "kernels/common/tuning.hpp"

namespace fabevo::partition {

/// The tuning values that grouping and batching share on the host.
struct Tuning {
  Tuner tune;

  u32 restart_after = tune("restart_after", 12U, {1},
                           "Generations without a better individual before a restart. So small a "
                           "population converges soon.");

  u32 pairs_per_sweep = tune("pairs_per_sweep", 140U, {1},
                             "Chains double in length up to a sweep, which is a trial for each "
                             "item, for every so many pairs of items.");

  u32 max_sweeps =
      tune("max_sweeps", 5000U, {1, 100000}, "Chains stop doubling at this many sweeps.");

  u32 chains_per_item =
      tune("chains_per_item", 1U, {1, 1000},
           "The tabu searches in a round of pricing, for each item. A GPU has room for more.");

  u32 tabu_steps = tune("tabu_steps", 50U, {0, 1000000},
                        "The steps of each tabu search. Groups are small, so many short searches "
                        "find more than a few long ones.");

  u32 max_rounds =
      tune("max_rounds", 300U, {0}, "The most rounds of pricing for one solve of the relaxation.");

  u32 pricing_work = tune("pricing_work", 90'000'000U, {0},
                          "Under auto, a proof gives up after this many free items, summed over "
                          "the nodes of exact pricing: a few seconds.");

  u32 max_enumerated_groups =
      tune("max_enumerated_groups", 30'000U, {0},
           "Under auto, the proof is given up if more groups than this lie within the gap.");

  u32 proof_work =
      tune("proof_work", 150'000'000U, {0},
           "Under auto, the most work for the proof's branch and bound, in groups times simplex "
           "iterations: about two seconds. Nearly all proofs that come at all take less.");

  float wide_effort = tune_wide_effort(tune);
};

}  // namespace fabevo::partition
