// Solving and assessing one scenario. A single period goes to the solver of networks, whose linear
// program is far quicker on long routes, and which has the genetic algorithms.
#pragma once

#include "host/problems/capacity/risk.hpp"
#include "host/problems/capacity/solve_network.hpp"

namespace fabevo::capacity {

/// A scenario's best schedule, or one for the minimum demand if that does not fit.
struct ScenarioResult : BoundedPlan<Schedule> {
  /// The output that one more hour adds, at the optimum for the nominal hours. It is empty if that
  /// was not reached, as is `gains`.
  ByPeriod duals{};
  /// Per machine type: the output that one more machine adds, if that was worked out.
  std::vector<std::optional<double>> gains{};
  std::vector<FitShares> fits{};  ///< Per period, if weeks are sampled.
  std::optional<Plan> least{};    ///< Of a single period: the plan for the minimum demand.
};

/// The user's quantities. `made` and `backlog` may be empty.
struct Quantities {
  ByPeriod shipped;
  ByPeriod made{};
  ByPeriod backlog{};
};

/// How a scenario is to be solved.
struct SolveRequest {
  Method method;
  const Tuning& tuning;
  TeepSampling sampling{};
  std::optional<Quantities> start{};  ///< If these are feasible, the result is no worse.
};

ScenarioResult solve(const Horizon& horizon, const SolveRequest& request, SolveContext& context,
                     const StopToken& stop);

/// Completes the user's quantities, which may break limits, with what suits them best.
ScenarioResult evaluate_plan(const Horizon& horizon, const TeepSampling& sampling,
                             const Quantities& quantities);

/// The result of a single period that makes these quantities.
ScenarioResult evaluate_made(const Horizon& horizon, const TeepSampling& sampling,
                             std::span<const double> made);

}  // namespace fabevo::capacity
