#pragma once

#include "kernels/problems/partition/tuning.hpp"

namespace fabevo::similarity {

/// The tuning values of the annealer.
struct SearchTuning : partition::SearchTuning {
  float temperature = tune("temperature", 2.5F, {0, 1000},
                           "Each chain's starting temperature is drawn from zero to this many mean "
                           "absolute deviations of the similarities.");
};

}  // namespace fabevo::similarity
