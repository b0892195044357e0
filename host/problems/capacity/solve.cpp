#include "host/problems/capacity/solve.hpp"

#include <algorithm>

#include "fabevo/error.hpp"
#include "host/problems/capacity/feasibility.hpp"
#include "host/problems/capacity/solve_horizon.hpp"
#include "host/problems/capacity/violations.hpp"

namespace fabevo::capacity {
namespace {

ScenarioInput network_input(const Horizon& horizon, const TeepSampling& sampling) {
  ScenarioInput input{horizon.periods.front().network(), {}, sampling};
  for (const MachineType& machine : horizon.periods.front().machines)
    input.hours_per_machine.push_back(machine.hours_of_new());
  return input;
}

ScenarioResult result_of(const Horizon& horizon, Solution solution) {
  ScenarioResult result{
      {ship_all(horizon, std::move(solution.plan)), solution.optimal, solution.bound}};
  if (!solution.duals.empty()) result.duals = {std::move(solution.duals)};
  result.gains = std::move(solution.gains);
  if (solution.sampled_share && solution.fresh_share)
    result.fits = {{*solution.sampled_share, *solution.fresh_share}};
  result.least = std::move(solution.least);
  return result;
}

/// What the user's plan for a single period makes, or must make.
std::vector<double> made_by(const Horizon& horizon, const Quantities& quantities) {
  if (!quantities.made.empty()) return quantities.made.front();
  std::vector<double> made;
  for (u32 p = 0; const Demand& demand : horizon.periods.front().demands) {
    made.push_back(std::max(quantities.shipped[0][p] + demand.min_stock - horizon.stock[p], 0.0));
    ++p;
  }
  return made;
}

/// The least that is owed at the end of each period, where anything may be.
ByPeriod least_backlog(const Horizon& horizon, const ByPeriod& shipped) {
  constexpr double kRounding = 1e-9;
  ByPeriod backlog;
  std::vector<double> owed(horizon.products());
  for (std::size_t t = 0; t < shipped.size(); ++t) {
    for (u32 p = 0; p < owed.size(); ++p) {
      const double due = most_backlog(horizon, t, p, owed[p]);
      owed[p] = due - shipped[t][p] > kRounding * due ? due - shipped[t][p] : 0;
    }
    backlog.push_back(owed);
  }
  return backlog;
}

/// A horizon whose only freedom is what the user's quantities leave open. If they say what is made,
/// that is its demand, and it has no stock.
Horizon fixed_at(Horizon horizon, const Quantities& quantities) {
  const bool fixes_made = !quantities.made.empty();
  for (std::size_t t = 0; Horizon::Period& period : horizon.periods) {
    for (u32 p = 0; Demand& demand : period.demands) {
      demand.min = demand.max = (fixes_made ? quantities.made : quantities.shipped)[t][p++];
      demand.late.reset();
      if (!fixes_made) continue;
      demand.min_stock = demand.max_stock = 0;
      demand.can_be_made = true;
    }
    ++t;
  }
  if (fixes_made) std::ranges::fill(horizon.stock, 0);
  horizon.update_limits();
  return horizon;
}

Schedule complete_schedule(const Horizon& horizon, const Quantities& quantities) {
  const Horizon fixed = fixed_at(horizon, quantities);
  Schedule schedule = best_or_least_short(fixed, hours_with(fixed), StopToken());
  const ByPeriod backlog =
      quantities.backlog.empty() ? least_backlog(horizon, quantities.shipped) : quantities.backlog;
  const bool keeps_stock = quantities.made.empty() && violations_of(fixed, schedule).empty();
  for (std::size_t t = 0; t < schedule.size(); ++t) {
    if (!quantities.made.empty()) schedule[t].made.quantity = quantities.made[t];
    schedule[t].shipped = quantities.shipped[t];
    schedule[t].backlog = backlog[t];
  }
  if (!keeps_stock) balance_stock(horizon, schedule);
  return schedule;
}

}  // namespace

ScenarioResult solve(const Horizon& horizon, const SolveRequest& request, SolveContext& context,
                     const StopToken& stop) {
  if (request.method == Method::kExact && request.sampling.spread > 0) {
    throw InputError(
        "--method exact cannot take --teep-spread; --method auto gives a plan and a bound");
  }
  if (horizon.periods.size() > 1) {
    std::function<Schedule()> start;
    if (request.start) start = [&] { return complete_schedule(horizon, *request.start); };
    return solve_horizon(horizon, request.sampling, start, context, stop);
  }
  const auto start = request.start ? std::optional(made_by(horizon, *request.start)) : std::nullopt;
  return result_of(horizon, solve_network(network_input(horizon, request.sampling), request.method,
                                          request.tuning, context, stop, start));
}

ScenarioResult evaluate_made(const Horizon& horizon, const TeepSampling& sampling,
                             std::span<const double> made) {
  return result_of(horizon, evaluate_plan(network_input(horizon, sampling), made));
}

ScenarioResult evaluate_plan(const Horizon& horizon, const TeepSampling& sampling,
                             const Quantities& quantities) {
  if (horizon.periods.size() > 1) {
    ScenarioResult result{{complete_schedule(horizon, quantities)}};
    result.fits = fit_shares(horizon, result.plan, sampling, nullptr);
    return result;
  }
  ScenarioResult result = evaluate_made(horizon, sampling, made_by(horizon, quantities));
  result.plan.front().shipped = quantities.shipped.front();
  if (!quantities.backlog.empty()) result.plan.front().backlog = quantities.backlog.front();
  balance_stock(horizon, result.plan);
  return result;
}

}  // namespace fabevo::capacity
