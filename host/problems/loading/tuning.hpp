#pragma once

#include "kernels/problems/loading/tuning.hpp"

namespace fabevo::loading {

/// The tuning values of loading.
struct Tuning {
  Tuner tune;

  u32 restart_after =
      tune("restart_after", 25U, {1}, "Generations without a better individual before a restart.");

  u32 first_sweeps = tune(
      "first_sweeps", 2U, {0, 100},
      "The first chains have this many trials for each alternative, so that a plan comes soon.");

  u32 max_first_trials = tune("max_first_trials", 32'768U, {0, 1000000},
                              "The first chains have at most this many trials.");

  u32 max_doublings = tune("max_doublings", 5U, {0, 12}, "Chains double at most this many times.");

  u32 knapsack_nodes =
      tune("knapsack_nodes", 20'000U, {0}, "A knapsack settles for a bound after this many nodes.");

  u32 volume_steps = tune("volume_steps", 1000U, {0},
                          "The most steps of the volume algorithm. More gain under 0.01%.");

  float wide_effort = tune_wide_effort(tune);

  SearchTuning search{tune};
};

}  // namespace fabevo::loading
