#pragma once

#include <memory>

#include "host/problems/partition/wide_phases.hpp"
#include "kernels/problems/similarity/problem.hpp"

namespace fabevo::similarity {

/// The wide search of batching: shared annealing. A dive would have to keep to the number of
/// batches, and does worse than annealing even where it need not.
partition::WideProblem wide_searches(const std::shared_ptr<const Batching>& problem);

}  // namespace fabevo::similarity
