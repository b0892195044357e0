#pragma once

#include <vector>

#include "host/problems/lattice/model.hpp"

namespace fabevo::lattice {

/// A smallest start that meets every constraint: the kept views, then, if dimensions must be
/// covered, views that cover the rest within the budget. Throws InfeasibleError if there is none.
std::vector<u32> required_views(const Model& model, const Problem& problem, const StopToken& stop);

}  // namespace fabevo::lattice
