// Handing a LinearModel to Clp.
#pragma once

#include <OsiClpSolverInterface.hpp>

#include "host/milp/clp_bound.hpp"
#include "host/milp/clp_stop_handler.hpp"
#include "host/milp/linear_model.hpp"

namespace fabevo::milp {

/// How far a row may be missed, and a whole number too. Cbc needs the first to be no greater than
/// the second, or it takes a point for feasible, rejects it once rounded, and drops the node.
inline constexpr double kTolerance = 1e-9;

/// The largest cost of an integer program is brought to two to this power. The solvers' fixed
/// tolerances then tell costs apart to some thirteen digits.
inline constexpr int kIntegerCostExponent = 22;

/// The power of two that brings the largest cost to where the solvers' fixed tolerances suit it.
double cost_scale(const LinearModel& model, int largest_exponent);

/// One field of each column or row, as Clp takes it.
template <class Item, class Field>
std::vector<double> gather(const std::vector<Item>& items, Field field, double scale = 1) {
  std::vector<double> values;
  values.reserve(items.size());
  for (const Item& item : items) values.push_back(clp_bound(item.*field * scale));
  return values;
}

/// Loads the linear relaxation, with its costs times `scale`.
void load(const LinearModel& model, double scale, const ClpStopHandler& watch,
          OsiClpSolverInterface& solver);

}  // namespace fabevo::milp
