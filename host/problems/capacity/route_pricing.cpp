#include "host/problems/capacity/route_pricing.hpp"

namespace fabevo::capacity {
namespace {

/// Column generation needs few rounds if it has several pricing problems for each row that links
/// them. So where there are few products, routes are cut into about this many stages for each
/// machine type.
const u32 kStagesPerType = getenv("ST") ? atoi(getenv("ST")) : 2;

}  // namespace

RoutePricing::RoutePricing(const Horizon::Period& period)
    : network_(&period.network()), is_forbidden_(network_->alternatives.size()) {
  const u32 longest = std::max(divide_up(network_->choices(), kStagesPerType * network_->machines()), 1U);
  std::vector<std::vector<u32>> choices(network_->size());
  for (u32 choice = 0; choice < network_->choices(); ++choice)
    choices[network_->product_of[choice]].push_back(choice);
  for (u32 p = 0; p < network_->size(); ++p) {
    if (!period.demands[p].can_be_made) continue;
    stages_.push_back({p, true});
    for (const u32 choice : choices[p]) {
      if (stages_.back().choices.size() == longest) stages_.push_back({p, false});
      stages_.back().choices.push_back(choice);
    }
  }
}

ArgMin RoutePricing::cheapest_alternative(u32 choice, std::span<const double> prices) const {
  ArgMin cheapest;
  for (const u32 alt : network_->alternatives_of(choice)) {
    if (!is_forbidden_[alt])
      cheapest.update(network_->cost_of(network_->alternatives[alt], prices), alt);
  }
  return cheapest;
}

double RoutePricing::cheapest(const Stage& stage, std::span<const double> prices,
                              std::vector<u32>& route) const {
  double cost = 0;
  if (stage.is_first) {
    for (const MachineHours& entry : network_->needs_of(stage.product))
      cost += prices[entry.machine] * entry.hours;
  }
  route.clear();
  for (const u32 choice : stage.choices) {
    const ArgMin best = cheapest_alternative(choice, prices);
    route.push_back(best.index);
    cost += best.value;
  }
  return cost;
}

void RoutePricing::add_hours(const Stage& stage, std::span<const u32> route,
                             std::span<double> hours) const {
  if (stage.is_first) {
    for (const MachineHours& entry : network_->needs_of(stage.product))
      hours[entry.machine] += entry.hours;
  }
  for (const u32 alt : route) {
    const MachineHours& entry = network_->alternatives[alt];
    network_->for_each_type(entry, [&](u32 type) { hours[type] += entry.hours; });
  }
}

void RoutePricing::keep_cheapest(const Stage& stage, std::span<const double> prices, double tie) {
  for (const u32 choice : stage.choices) {
    const double least = cheapest_alternative(choice, prices).value;
    for (const u32 alt : network_->alternatives_of(choice)) {
      if (network_->cost_of(network_->alternatives[alt], prices) > least + tie)
        is_forbidden_[alt] = true;
    }
  }
}

}  // namespace fabevo::capacity
