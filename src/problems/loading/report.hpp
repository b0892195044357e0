#pragma once

#include "host/problems/loading/solve.hpp"
#include "src/problems/loading/tables.hpp"
#include "src/report/report.hpp"

namespace fabevo::loading {

Report make_report(const Model& model, const Solution& solution);

}  // namespace fabevo::loading
