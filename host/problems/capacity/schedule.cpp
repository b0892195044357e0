#include "host/problems/capacity/schedule.hpp"

#include "fabevo/error.hpp"
#include "host/support/error.hpp"

namespace fabevo::capacity {

milp::LinearSolution solve_or_fall_short(HorizonLp& lp, const StopToken& stop) {
  lp.maximize_output();
  milp::LinearSolution solution = lp.solve(stop);
  if (solution.outcome == milp::LinearSolution::kInfeasible) {
    lp.minimize_shortfall();
    solution = lp.solve(stop);
  }
  if (solution.outcome != milp::LinearSolution::kOptimal)
    throw Interrupted("stopped before it was known whether the demand fits");
  solution = lp.with_least_stock(std::move(solution), stop);
  solution.duals.clear();
  return solution;
}

ScheduleSolution best_schedule(const Horizon& horizon, const StopToken& stop) {
  HorizonLp lp({&horizon, 1}, Shipping::kBetween);
  lp.maximize_output();
  if (const milp::LinearSolution optimum = lp.solve(stop);
      optimum.outcome == milp::LinearSolution::kOptimal)
    return {lp.read(lp.with_least_stock(optimum, stop), 0), true};

  double all_demand = 0;
  lp.for_each_product([&](auto, auto, auto, const Demand& demand, const auto& /*columns*/) {
    all_demand += demand.value * demand.max;
  });
  HorizonLp least({&horizon, 1}, Shipping::kMin);
  return {least.read(solve_or_fall_short(least, stop.without_deadline()), 0), false, all_demand};
}

Schedule complete_schedule(const Horizon& horizon, const Quantities& quantities) {
  HorizonLp lp({&horizon, 1}, Shipping::kBetween);
  const auto fix = [&](int column, double value) {
    lp.model().column(column).lower = lp.model().column(column).upper = value;
  };
  lp.for_each_product([&](auto, std::size_t t, std::size_t p, const Demand& /*demand*/,
                          const HorizonLp::ProductColumns& own) {
    fix(own.shipped, quantities.shipped[t][p] / own.unit);
    if (quantities.made.empty()) return;
    fix(own.made, quantities.made[t][p] / own.unit);
    lp.model().column(own.stock).lower = -milp::kInfinity;
  });
  return lp.read(solve_or_fall_short(lp, StopToken()), 0);
}

}  // namespace fabevo::capacity
