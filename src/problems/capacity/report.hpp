#pragma once

#include "src/problems/capacity/tables.hpp"
#include "src/report/report.hpp"

namespace fabevo::capacity {

/// There is a solution for each of the model's scenarios.
Report make_report(const Model& model, std::span<const Solution> solutions);

}  // namespace fabevo::capacity
