#pragma once

#include <ostream>

#include "host/milp/linear_model.hpp"

namespace fabevo::milp {

/// Free-format MPS, which every solver reads. Like the model, it minimizes.
void write_mps(const LinearModel& model, const std::string& name, std::ostream& out);

}  // namespace fabevo::milp
