#pragma once

#include <ostream>

#include "host/milp/linear_model.hpp"

namespace fabevo::milp {

/// Writes the model in free-format MPS, which every solver reads.
void write_mps(const LinearModel& model, const std::string& name, std::ostream& out);

}  // namespace fabevo::milp
