#pragma once

#include "host/problems/lattice/solve.hpp"
#include "src/report/report.hpp"

namespace fabevo::lattice {

Report make_report(const Model& model, const Solution& solution);

}  // namespace fabevo::lattice
