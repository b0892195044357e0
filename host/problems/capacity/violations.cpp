#include "host/problems/capacity/violations.hpp"

#include <algorithm>

namespace fabevo::capacity {
namespace {

/// The share of a limit by which rounding may make a shipment miss it.
constexpr double kShipmentRounding = 1e-9;

/// `turnover` is all that has been in stock so far, to which the rounding errors of stock are
/// proportional.
void check_product(const Horizon& horizon, const Schedule& schedule, u32 t, u32 p, double turnover,
                   std::vector<Violation>& found) {
  const Demand& demand = horizon.periods[t].demands[p];
  const PeriodPlan& plan = schedule[t];
  const auto check = [&](Violation::Kind kind, double excess, double tolerance) {
    if (excess > tolerance) found.push_back({kind, t, p, excess});
    return excess <= tolerance;
  };
  const double owed_before = t > 0 ? schedule[t - 1].backlog[p] : 0;
  const double units = accepted(schedule, t, p);
  const double owed = owed_before + plan.backlog[p];
  check(Violation::kUnderMin, demand.min - units, kShipmentRounding * (demand.min + owed));
  check(Violation::kOverMax, units - demand.max, kShipmentRounding * (demand.max + owed));
  const double slack = kOverloadTolerance * turnover;
  if (check(Violation::kNegativeStock, -plan.stock[p], slack))
    check(Violation::kUnderMinStock, demand.min_stock - plan.stock[p], slack);
  check(Violation::kOverMaxStock, plan.stock[p] - demand.max_stock, slack);
  check(Violation::kForbiddenBacklog, plan.backlog[p] - most_backlog(horizon, t, p, owed_before),
        kOverloadTolerance * owed);
  if (!demand.can_be_made) check(Violation::kCannotBeMade, plan.made.quantity[p], 0);
}

}  // namespace

double hours_short(double load, double hours) {
  return load - hours > kOverloadTolerance * (hours > 0 ? hours : 1) ? load - hours : 0;
}

double most_backlog(const Horizon& horizon, std::size_t period, u32 product, double owed_before) {
  const Demand& demand = horizon.periods[period].demands[product];
  return demand.late && period + 1 < horizon.periods.size() ? owed_before + demand.min : 0;
}

std::vector<Violation> violations_of(const Horizon& horizon, const Schedule& schedule) {
  std::vector<Violation> found;
  std::vector<double> turnover = horizon.stock;
  for (u32 t = 0; t < schedule.size(); ++t) {
    for (u32 p = 0; p < horizon.products(); ++p) {
      turnover[p] += schedule[t].made.quantity[p];
      check_product(horizon, schedule, t, p, turnover[p], found);
    }
    const std::vector<double> load = schedule[t].made.load(horizon.periods[t].network());
    for (u32 m = 0; m < load.size(); ++m) {
      if (const double hours = hours_short(load[m], schedule[t].hours[m]); hours > 0)
        found.push_back({Violation::kHoursShort, t, m, hours});
    }
  }
  return found;
}

}  // namespace fabevo::capacity
