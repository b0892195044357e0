#pragma once

#include "kernels/problems/lattice/tuning.hpp"

namespace fabevo::lattice {

/// The tuning values of lattice.
struct Tuning {
  Tuner tune;

  u32 restart_after =
      tune("restart_after", 30U, {1}, "Generations without a better individual before a restart.");

  u32 sweeps =
      tune("sweeps", 3U, {0, 100},
           "The trials of a local search, in rounds over the candidates that it expects to try.");

  u32 rounds_max =
      tune("rounds_max", 40U, {0},
           "The most rounds of the relaxation. Each ends by evaluating every view, so a "
           "large lattice gets fewer.");

  u32 steps_per_round =
      tune("steps_per_round", 25U, {1, 1e6}, "The steps of a round, which evaluate only the core.");

  double min_round_gain =
      tune("min_round_gain", 0.001, {0, 1},
           "The bound has converged once its rounds close less than this share of the gap.");

  u32 flips_max = tune(
      "flips_max", 32U, {0},
      "The most views that the best-move search tries the other way. A large core gets fewer.");

  u32 gpu_oracle_views =
      tune("gpu_oracle_views", 32'768U, {0},
           "Under --backend auto, a GPU runs the benefit oracle from this many views on. On "
           "smaller ones a "
           "step takes a CPU about as long as its launches would. This is an estimate.");

  float wide_effort = tune_wide_effort(tune);

  SearchTuning search{tune};
};

}  // namespace fabevo::lattice
