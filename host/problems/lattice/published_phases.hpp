#pragma once

#include "host/problems/lattice/solve.hpp"
#include "host/solve/genetic_optimizer.hpp"

namespace fabevo::lattice {

/// Runs `fgs`, `fgs-ga` or `bgs-ga`. Greedy runs first, but only for comparison, and is returned.
GreedyRun run_published(GeneticOptimizer& optimizer, PreparedModel& model, Method method,
                        const Tuning& tuning);

}  // namespace fabevo::lattice
