#pragma once

#include <ostream>

#include "host/milp/linear_model.hpp"

namespace fabevo::milp {

/// The power of ten by which write_mps() divides the costs. It is one unless the objective could
/// come near 1e20, which solvers take for infinity.
double cost_divisor(const LinearModel& model);

/// Writes the model in free-format MPS. Solvers differ on the sign of a constant in the objective,
/// so that is the cost of a column fixed at one. A row with huge factors is divided by a power of
/// two.
void write_mps(const LinearModel& model, const std::string& name, std::ostream& out);

}  // namespace fabevo::milp
