#pragma once

#include "host/problems/loading/tuning.hpp"
#include "host/solve/genetic_optimizer.hpp"
#include "kernels/problems/loading/problem.hpp"

namespace fabevo::loading {

/// The phases of the Dantzig-Wolfe decomposition by machines: a bound from the volume algorithm
/// and, for a plant that is small enough, branch and price. A short run of `search` from `start`,
/// the relaxation's plan, gives them their first plan and patterns.
void search_with_columns(GeneticOptimizer& optimizer, const Search& search, const Problem& problem,
                         const Genome& start, const Tuning& tuning);

}  // namespace fabevo::loading
