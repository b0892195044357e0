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

BoundedPlan<Schedule> best_schedule(const Horizon& horizon, SolveContext& context,
                                    const StopToken& stop,
                                    const std::function<std::optional<Schedule>()>& start) {
  const auto output = [&](const Schedule& schedule) {
    return schedule.empty() ? std::nullopt : std::optional(output_of(horizon, schedule));
  };
  Optimizer<Schedule> optimizer(context, {Sense::kMaximize, output}, {stop, Effort::kExhaustive});
  HorizonLp lp({&horizon, 1}, Shipping::kBetween);
  lp.maximize_output();

  milp::LinearSolution optimum{milp::LinearSolution::kStopped};
  optimizer.phase({"linear program", PhaseRole::kRequired},
                  [&](const Budget& budget) { optimum = lp.solve(budget.stop); });
  if (optimum.outcome == milp::LinearSolution::kOptimal) {
    optimizer.phase({"least stock", PhaseRole::kRequired}, [&](const Budget& budget) {
      Schedule schedule = lp.read(lp.with_least_stock(optimum, budget.stop), 0);
      if (optimum.is_proven()) return optimizer.set_optimal(std::move(schedule));
      optimizer.offer(std::move(schedule));
      optimizer.raise_least_cost(optimum.bound);
    });
    return optimizer.finish();
  }

  optimizer.phase({"minimum demand", PhaseRole::kRequired}, [&](const Budget& budget) {
    double all_demand = 0;
    lp.for_each_product([&](auto, auto, auto, const Demand& demand, const auto& /*columns*/) {
      all_demand += demand.value * demand.max;
    });
    optimizer.tighten_bound(all_demand);
    HorizonLp least({&horizon, 1}, Shipping::kMin);
    optimizer.offer(least.read(solve_or_fall_short(least, budget.stop.without_deadline()), 0));
  });
  if (start) {
    optimizer.phase({"starting plan", PhaseRole::kRequired}, [&](const Budget& /*budget*/) {
      if (std::optional<Schedule> theirs = start()) optimizer.offer(std::move(*theirs));
    });
  }
  return optimizer.finish();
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
