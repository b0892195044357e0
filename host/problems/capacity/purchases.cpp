#include "host/problems/capacity/purchases.hpp"

#include <algorithm>
#include <numeric>

#include "host/problems/capacity/purchase_search.hpp"
#include "host/problems/capacity/solve_horizon.hpp"
#include "host/problems/capacity/violations.hpp"
#include "host/support/error.hpp"

namespace fabevo::capacity {
namespace {

/// The share of the time for the search. The rest is for the best schedules with what it buys.
constexpr double kPurchaseSearchShare = 0.9;

/// For when no purchase is enough: the schedules that miss the fewest units, and what they need.
Purchases ship_all_that_fits(const PurchaseProblem& problem, SolveContext& context) {
  context.begin_phase("demand that fits");
  Bought most = ample_purchase(problem);
  for (std::size_t m = 0; m < most.size(); ++m) most[m] = std::min(most[m], problem.most[m]);
  std::vector<Schedule> schedules;
  Purchases purchases{{}, {}, true};
  for (const Horizon& horizon : problem.horizons) {
    HorizonLp lp(horizon, hours_with(horizon));
    lp.set_hours(hours_with(horizon, most));
    if (!lp.minimize_deviations(context.stop().without_deadline()))
      throw Interrupted("stopped before it was known which demand cannot be met");
    purchases.scenarios.emplace_back().duals = lp.duals().prices;
    schedules.push_back(lp.break_ties(context.stop()));
  }
  purchases.plan = machines_needed(problem, schedules);
  for (std::size_t m = 0; m < most.size(); ++m)
    purchases.plan[m] = std::min(purchases.plan[m], most[m]);
  for (std::size_t i = 0; i < schedules.size(); ++i) {
    for (std::size_t t = 0;
         std::vector<double>& hours : hours_with(problem.horizons[i], purchases.plan))
      schedules[i][t++].hours = std::move(hours);
    purchases.scenarios[i].plan = std::move(schedules[i]);
  }
  return purchases;
}

}  // namespace

double PurchaseProblem::cost_of(std::span<const double> bought) const {
  return std::inner_product(price.begin(), price.end(), bought.begin(), 0.0);
}

void require_demand(Shipping shipping, Horizon& horizon) {
  for (Horizon::Period& period : horizon.periods) {
    for (Demand& demand : period.demands)
      demand.min = demand.max = shipping == Shipping::kMax ? demand.max : demand.min;
  }
  horizon.update_limits();
}

Purchases cheapest_purchases(const PurchaseProblem& problem, SolveContext& context, Effort effort,
                             const std::optional<Bought>& start) {
  // No search follows that could use the time, so a time limit takes the place of limits on work.
  if (context.stop().has_deadline()) effort = Effort::kExhaustive;
  std::optional<Purchases> found =
      PurchaseSearch(problem, context, {context.stop().slice(kPurchaseSearchShare), effort})
          .run(start);
  if (!found) return ship_all_that_fits(problem, context);
  for (std::size_t i = 0; i < problem.horizons.size() && !context.stop().requested(); ++i) {
    const Horizon& horizon = problem.horizons[i];
    Schedule better =
        best_or_least_short(horizon, hours_with(horizon, found->plan), context.stop());
    if (!better.empty() && violations_of(horizon, better).empty())
      found->scenarios[i].plan = std::move(better);
  }
  return std::move(*found);
}

Purchases evaluate_purchases(const PurchaseProblem& problem, Bought bought) {
  Purchases purchases{{std::move(bought)}};
  for (const Horizon& horizon : problem.horizons) {
    purchases.scenarios.push_back(
        {{best_or_least_short(horizon, hours_with(horizon, purchases.plan), StopToken())}});
  }
  return purchases;
}

}  // namespace fabevo::capacity
