#include "host/problems/capacity/just_in_time.hpp"

#include <algorithm>

#include "kernels/problems/capacity/problem.hpp"

namespace fabevo::capacity {
namespace {

/// The halvings of the bisection for a period's share.
constexpr int kShareBits = 10;

/// A period's plan that ships this share of the way from each min to the most within `reach`.
PeriodPlan plan_for_share(const Horizon::Period& period, const Problem& problem,
                          std::span<const double> stock, std::span<const double> reach,
                          double share) {
  PeriodPlan plan{.backlog = std::vector<double>(stock.size()), .hours = period.network().hours};
  std::vector<double> made;
  for (u32 p = 0; const Demand& demand : period.demands) {
    const double spare = stock[p] - demand.min_stock;
    const double least = std::clamp(spare, demand.min, demand.max);
    const double most = std::clamp(spare + reach[p], least, demand.max);
    const double shipped = plan.shipped.emplace_back(least + (share * (most - least)));
    made.push_back(std::max(shipped - spare, 0.0));
    plan.stock.push_back(made.back() > 0 ? demand.min_stock : stock[p] - shipped);
    ++p;
  }
  plan.made = problem.route(made);
  return plan;
}

}  // namespace

Schedule just_in_time(const Horizon& horizon) {
  Schedule schedule;
  for (const Horizon::Period& period : horizon.periods) {
    const Network& network = period.network();
    const Problem problem(network, Coding::kFine);
    const std::vector<double> reach = network.reach();
    const std::vector<double> stock = schedule.empty() ? horizon.stock : schedule.back().stock;
    PeriodPlan& best = schedule.emplace_back(plan_for_share(period, problem, stock, reach, 0));
    double good = 0;
    for (int bit = 1; bit <= kShareBits; ++bit) {
      const double share = good + std::ldexp(1.0, -bit);
      PeriodPlan plan = plan_for_share(period, problem, stock, reach, share);
      const auto fits = [](double load, double hours) { return load <= hours * (1 + kTolerance); };
      if (!std::ranges::equal(plan.made.load(network), network.hours, fits)) continue;
      good = share;
      best = std::move(plan);
    }
  }
  return schedule;
}

}  // namespace fabevo::capacity
