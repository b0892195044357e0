#pragma once

#include "host/problems/loading/tuning.hpp"
#include "host/solve/checkpointed_phases.hpp"
#include "kernels/problems/loading/problem.hpp"

namespace fabevo::loading {

/// Whether a step of the decomposition is quick enough, and its knapsacks small enough. They know
/// nothing of shared tools.
bool can_decompose(const Data& data);

/// The phases of the Dantzig-Wolfe decomposition by machines: a bound from the volume algorithm
/// and, for a plant that is small enough, branch and price. A short search with `operators` from
/// `start`, the relaxation's plan, gives them their first plan and patterns. If `has_good_plan`, it
/// is run only for the patterns, and more time is left for other phases.
void search_with_columns(CheckpointedPhases& phases, const Operators& operators,
                         const Problem& problem, const Genome& start, bool has_good_plan,
                         const Tuning& tuning);

}  // namespace fabevo::loading
