#pragma once

#include "host/solve/wide_runner.hpp"
#include "kernels/problems/loading/problem.hpp"

namespace fabevo::loading {

/// Drops parts until no machine is overloaded, and then adds those that still fit. A machine gives
/// up the part of least worth that frees enough or, if none does, of least worth. The plant must
/// not pool overtime.
void repair(const Data& data, Genome& plan);

/// Whether belief propagation can take a plant, and is likely to beat the memetic search on it.
bool propagation_pays(const Data& data);

/// Belief propagation, with its plans repaired. The problem must have its hints, and both
/// arguments must outlive the result.
WideMethod belief_propagation(const Problem& problem, const GeneticOptimizer& optimizer);

}  // namespace fabevo::loading
