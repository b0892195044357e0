// The Lagrangian relaxation of the machines' hours in all periods. It holds for any duals, so no
// error of a solver can make a bound wrong.
#pragma once

#include "host/problems/capacity/horizon.hpp"

namespace fabevo::capacity {

/// Duals that a solver has suggested.
struct HorizonDuals {
  ByPeriod prices;            ///< Of an hour of each machine type. None may be negative.
  std::vector<double> stock;  ///< Of the rows of a StockModel in product_units().
};

/// No schedule that keeps the limits on products takes hours that cost less, at these prices.
double least_cost_of_hours(const Horizon& horizon, const HorizonDuals& duals);

/// No schedule within the horizon's own hours has a greater output.
double output_bound(const Horizon& horizon, const HorizonDuals& duals);

}  // namespace fabevo::capacity
