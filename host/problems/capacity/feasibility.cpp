#include "host/problems/capacity/feasibility.hpp"

#include <algorithm>

#include "fabevo/error.hpp"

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

}  // namespace

Solution checked(const Network& network, Plan plan) {
  std::vector<double> shortfall = plan.load(network);
  for (u32 m = 0; const double hours : network.hours) {
    shortfall[m] = shortfall[m] - hours > kOverloadTolerance * (hours > 0 ? hours : 1)
                       ? shortfall[m] - hours
                       : 0;
    ++m;
  }
  return {{std::move(plan)}, std::move(shortfall)};
}

MinimumDemandPlan::MinimumDemandPlan(const Network& network, SiftingLp& lp, const StopToken& stop) {
  const Problem plain(network, Coding::kFine);
  solution = checked(network, plain.route(minimum_of(network)));
  if (reference_evaluate(plain.kernel_data(), solution.plan.quantity).overload == 0) return;
  Optimum optimum = lp.minimize_shortfall(stop);
  if (!optimum.proven)
    throw Interrupted("stopped before it was known whether the minimum demand fits");
  solution = checked(network, std::move(optimum.plan));
  base = solution.plan;
}

void sample(const ScenarioInput& input, const std::optional<Plan>& base, Solution& solution) {
  if (input.sampling.count == 0) return;
  const auto share = [&](const TeepSampling& sampling) {
    return Problem(input.network, Coding::kFine, sampling, base).fit_share(solution.plan.quantity);
  };
  TeepSampling fresh = input.sampling;
  fresh.batch = 1;
  fresh.count = std::max(
      fresh.count,
      std::min(kFreshWeeks, kFreshWork / static_cast<u32>(input.network.alternatives.size() +
                                                          input.network.machines())));
  solution.sampled_share = share(input.sampling);
  solution.fresh_share = share(fresh);
}

std::optional<Plan> base_plan(const Network& network) {
  SiftingLp lp(network, StopToken());
  return MinimumDemandPlan(network, lp, StopToken()).base;
}

Solution evaluate_plan(const ScenarioInput& input, std::span<const double> quantity) {
  const auto minimum_plan = [](const Network& network) {
    SiftingLp lp(network, StopToken());
    return MinimumDemandPlan(network, lp, StopToken());
  };
  const MinimumDemandPlan least = minimum_plan(input.network);
  Network fixed = input.network;
  bool above_least = true;
  for (u32 p = 0; Network::Product& product : fixed.products) {
    above_least = above_least && quantity[p] >= product.min;
    product.min = product.max = quantity[p++];
  }
  // In sampled weeks a plan is routed by the kernels' rule, as in the search.
  Solution solution = minimum_plan(fixed).solution;
  solution.least = least.solution.plan;
  sample(input, above_least ? least.base : std::nullopt, solution);
  return solution;
}

}  // namespace fabevo::capacity
