// Handing a LinearModel to Clp.
#pragma once

#include <OsiClpSolverInterface.hpp>

#include "host/milp/clp_bound.hpp"
#include "host/milp/clp_stop_handler.hpp"
#include "host/milp/linear_model.hpp"

namespace fabevo::milp {

/// How far Clp may miss a row's limit, or the sign of a reduced cost.
inline constexpr double kTolerance = 1e-9;

/// With its largest cost at two to this power, Clp tells costs apart to some thirteen digits.
inline constexpr int kFineCostExponent = 22;

/// The power of two that brings the largest cost to where the solvers' fixed tolerances suit it.
double cost_scale(const LinearModel& model, int largest_exponent);

/// Loads the linear relaxation, with its costs times `scale`.
void load(const LinearModel& model, double scale, const ClpStopHandler& watch,
          OsiClpSolverInterface& solver);

}  // namespace fabevo::milp
