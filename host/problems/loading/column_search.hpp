#pragma once

#include "host/problems/loading/tuning.hpp"
#include "host/solve/checkpointed_phases.hpp"
#include "kernels/problems/loading/problem.hpp"

namespace fabevo::loading {

/// The Dantzig-Wolfe decomposition by machines: a bound from the volume algorithm and, for a plant
/// that is small enough, branch and price. A short genetic algorithm from `start`, the relaxation's
/// plan, gives it its first plan and patterns. If it is `exhaustive`, only time and memory end the
/// branching.
void search_with_columns(BoundingPhase& phase, const Problem& problem, const Genome& start,
                         const Tuning& tuning, bool exhaustive);

}  // namespace fabevo::loading
