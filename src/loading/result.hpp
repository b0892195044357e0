#pragma once

#include "host/loading/solve.hpp"
#include "src/loading/model.hpp"
#include "src/report/report.hpp"

namespace fabevo::loading {

Report make_report(const Model& model, const Solution& solution);

}  // namespace fabevo::loading
