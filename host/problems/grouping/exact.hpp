#pragma once

#include "host/problems/grouping/model.hpp"
#include "kernels/common/stop_token.hpp"

namespace fabevo::grouping {

/// The best plan, by dynamic programming over subsets. It works in floating point, so that the
/// proof owes nothing to the fixed point of the search. Returns nothing if stopped.
std::optional<Genome> solve_exactly(const Model& model, Objective objective, const StopToken& stop);

}  // namespace fabevo::grouping
