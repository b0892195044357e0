#include "host/problems/capacity/bound.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "kernels/common/team.hpp"

namespace fabevo::capacity {

Routing::Routing(const Network& network, std::span<const double> duals)
    : alternative(network.choices()), cost(network.size()) {
  for (u32 product = 0; product < network.size(); ++product) {
    for (const MachineHours& entry : network.needs_of(product))
      cost[product] += duals[entry.machine] * entry.hours;
  }
  for (u32 choice = 0; choice < network.choices(); ++choice) {
    ArgMin cheapest;
    for (const u32 i : network.alternatives_of(choice))
      cheapest.update(network.cost_of(network.alternatives[i], duals), i);
    alternative[choice] = cheapest.index;
    cost[network.product_of[choice]] += cheapest.value;
  }
}

double lagrangian_bound(const Network& network, std::span<const double> duals) {
  constexpr double kRounding = 1e-12;
  const Routing routing(network, duals);
  const std::vector<double> reach = network.reach();
  double bound =
      std::inner_product(duals.begin(), duals.end(), network.hours.begin(), 0.0) * (1 + kRounding);
  for (u32 p = 0; p < network.size(); ++p) {
    const double margin = network.products[p].value - routing.cost[p];
    bound += margin * (margin > 0 ? reach[p] : network.products[p].min);
  }
  return (bound * (1 + kRounding)) + network.offset + (kRounding * std::abs(network.offset));
}

// Tatonnement, a multiplicative subgradient method: each dual rises or falls by a share of itself
// with the excess demand for its machine, in steps that shrink. Quantities follow their margins.
std::vector<double> approximate_duals(const Network& network, const StopToken& stop) {
  constexpr u32 kSteps = 700;
  constexpr double kShrink = 0.994;
  constexpr double kMinDual = 1e-9;
  const std::vector<double> reach = network.reach();
  Plan plan{reach, std::vector<double>(network.alternatives.size())};
  const double all_hours = std::accumulate(network.hours.begin(), network.hours.end(), 0.0);
  const double typical =
      std::max(plan.output(network) - network.offset, 1e-30) / std::max(all_hours, 1e-30);
  std::vector<double> duals(network.machines(), typical);
  double length = 0.2;
  for (u32 step = 0; step < kSteps && !stop.requested(); ++step, length *= kShrink) {
    const Routing routing(network, duals);
    for (u32 p = 0; const Network::Product& product : network.products) {
      const double margin =
          (product.value - routing.cost[p]) / std::max(product.value, routing.cost[p]);
      const double share = std::clamp(0.5 + (margin / (2 * length)), 0.0, 1.0);
      plan.quantity[p] = product.min + (share * std::max(reach[p] - product.min, 0.0));
      ++p;
    }
    std::ranges::fill(plan.flow, 0);
    for (u32 choice = 0; choice < network.choices(); ++choice)
      plan.flow[routing.alternative[choice]] = plan.quantity[network.product_of[choice]];
    for (u32 m = 0; const double load : plan.load(network)) {
      const double excess = (load - network.hours[m]) / std::max({load, network.hours[m], 1e-30});
      duals[m] = std::max(duals[m] * (1 + (length * excess)), kMinDual * typical);
      ++m;
    }
  }
  return duals;
}

}  // namespace fabevo::capacity
