#pragma once

#include "src/problems/capacity/model.hpp"
#include "src/report/report.hpp"

namespace fabevo::capacity {

/// There is a result for each of the model's scenarios.
Report make_report(const Model& model, std::span<const ScenarioResult> results);
Report make_report(const Model& model, const Purchases& purchases);

}  // namespace fabevo::capacity
