#pragma once

#include "host/problems/grouping/solve.hpp"
#include "src/report/report.hpp"

namespace fabevo::grouping {

Report make_report(const Model& model, const Solution& solution);

}  // namespace fabevo::grouping
