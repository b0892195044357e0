#pragma once

#include "kernels/common/tuning.hpp"

namespace fabevo::capacity {

/// The tuning values of capacity.
struct Tuning {
  Tuner tune;

  u32 restart_after = tune(
      "restart_after", 60U, {1},
      "Generations without a better individual before a restart. Line crossover converges slowly.");

  u32 trial_work = tune("trial_work", 1'000'000U, {1},
                        "The trials of a local search are this over the work of one feasibility "
                        "test, but no more than two rounds over the products.");
};

}  // namespace fabevo::capacity
