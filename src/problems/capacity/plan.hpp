// Reading the user's plans.
#pragma once

#include "src/problems/capacity/model.hpp"
#include "src/problems/common/plan_reader.hpp"

namespace fabevo::capacity {

/// A plan's quantities for one scenario. What it does not list is zero, or in a start the min. Rows
/// for other scenarios are passed over.
Quantities read_quantities(const Model& model, std::size_t scenario, PlanReader plan);

/// A plan's count for each machine type. What it does not list is zero.
Bought read_purchases(const Model& model, PlanReader plan);

}  // namespace fabevo::capacity
