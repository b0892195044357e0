#include "host/problems/capacity/feasibility.hpp"

#include <algorithm>

#include "fabevo/error.hpp"
#include "host/problems/capacity/violations.hpp"

namespace fabevo::capacity {
namespace {

/// The weeks, unseen by the search, on which its plan is checked. A large network gets fewer, so
/// that the check goes through no more than kFreshWork array elements.
constexpr u32 kFreshWeeks = 10'000;
constexpr u32 kFreshWork = 200'000'000;

std::vector<double> minimum_of(const Network& network) {
  std::vector<double> quantity;
  for (const Network::Product& product : network.products) quantity.push_back(product.min);
  return quantity;
}

/// Whether the kernels can route the minimum demand by this rule.
bool routes_minimum(const Network& network, const RoutingRule& rule) {
  const Problem problem(network, Coding::kFine, {}, rule);
  return reference_evaluate(problem.kernel_data(), minimum_of(network)).overload == 0;
}

/// The rule that follows a plan's flows. Any base is that plan, cut down to the minimum demand.
RoutingRule rule_after(const Network& network, const Plan& plan) {
  RoutingRule rule{.guide = plan.flow};
  if (routes_minimum(network, rule)) return rule;
  Plan base{minimum_of(network), plan.flow};
  for (u32 choice = 0; choice < network.choices(); ++choice) {
    const u32 p = network.product_of[choice];
    for (const u32 alt : network.alternatives_of(choice))
      base.flow[alt] *= plan.quantity[p] > 0 ? base.quantity[p] / plan.quantity[p] : 0;
  }
  rule.base = std::move(base);
  return rule;
}

}  // namespace

Solution checked(const Network& network, Plan plan) {
  std::vector<double> shortfall = plan.load(network);
  std::ranges::transform(shortfall, network.hours, shortfall.begin(), hours_short);
  return {{std::move(plan)}, std::move(shortfall)};
}

MinimumDemandPlan::MinimumDemandPlan(const Network& network, SiftingLp& lp, const StopToken& stop) {
  solution = checked(network, Problem(network, Coding::kFine).route(minimum_of(network)));
  if (!routes_minimum(network, rule)) {
    Optimum optimum = lp.minimize_shortfall(stop.without_deadline());
    if (!optimum.proven)
      throw Interrupted("stopped before it was known whether the minimum demand fits");
    solution = checked(network, std::move(optimum.plan));
    rule.base = solution.plan;
  }
  if (!network.holds_others() || !solution.fits_nominal_week()) return;
  if (!rule.base) lp.minimize_shortfall(stop);
  if (const Optimum best = lp.maximize_output(stop); best.proven)
    rule = rule_after(network, best.plan);
}

TeepSampling fresh_weeks(const TeepSampling& sampling, const Network& network,
                         std::size_t periods) {
  const std::size_t work = periods * (network.alternatives.size() + network.machines());
  TeepSampling fresh = sampling;
  fresh.batch = 1;
  fresh.count = std::max(fresh.count, std::min(kFreshWeeks, static_cast<u32>(kFreshWork / work)));
  return fresh;
}

void sample(const ScenarioInput& input, const RoutingRule& rule, Solution& solution) {
  if (input.sampling.count == 0) return;
  const auto share = [&](const TeepSampling& sampling) {
    return Problem(input.network, Coding::kFine, sampling, rule).fit_share(solution.plan.quantity);
  };
  solution.sampled_share = share(input.sampling);
  solution.fresh_share = share(fresh_weeks(input.sampling, input.network));
}

RoutingRule routing_rule(const Network& network) {
  SiftingLp lp(network, StopToken());
  return MinimumDemandPlan(network, lp, StopToken()).rule;
}

Solution evaluate_plan(const ScenarioInput& input, std::span<const double> quantity) {
  const auto minimum_plan = [](const Network& network) {
    SiftingLp lp(network, StopToken());
    return MinimumDemandPlan(network, lp, StopToken());
  };
  MinimumDemandPlan least = minimum_plan(input.network);
  Network fixed = input.network;
  bool above_least = true;
  for (u32 p = 0; Network::Product& product : fixed.products) {
    above_least = above_least && quantity[p] >= product.min;
    product.min = product.max = quantity[p++];
  }
  // In sampled weeks a plan is routed by the kernels' rule, as in the search.
  Solution solution = minimum_plan(fixed).solution;
  solution.least = least.solution.plan;
  if (!above_least) least.rule.base.reset();
  sample(input, least.rule, solution);
  return solution;
}

}  // namespace fabevo::capacity
