#pragma once

#include "host/ga/settings.hpp"
#include "kernels/backends/backend.hpp"

namespace fabevo {

/// A problem with all that Evaluator::improve needs, for someone else's algorithm.
struct LocalSearch {
  EvaluatorFactory make_evaluator;
  u32 trials;  ///< What the problem's own memetic search gives an individual at first.

  template <class Problem>
  static LocalSearch of(std::shared_ptr<Problem> problem, const GaParams& memetic) {
    return {factory_for(std::move(problem)), memetic.local_search_trials.value_or(0)};
  }
};

}  // namespace fabevo
