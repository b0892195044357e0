#include "host/problems/capacity/route_pricing.hpp"
#include <algorithm>
#include <tuple>

namespace fabevo::capacity {
namespace {

/// Column generation needs few rounds if it has several pricing problems for each row that links
/// them. So where there are few products, routes are cut into about this many stages for each
/// machine type.
constexpr u32 kStagesPerType = 2;

}  // namespace

RoutePricing::RoutePricing(const Horizon::Period& period)
    : network_(&period.network()), is_forbidden_(network_->alternatives.size()) {
  const u32 longest =
      std::max(divide_up(network_->choices(), kStagesPerType * network_->machines()), 1U);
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

// Each choice lays its shares end to end, and a new route begins wherever one of them ends.
std::vector<std::pair<double, std::vector<u32>>> RoutePricing::decompose(
    const Stage& stage, std::span<const NearVertex::Value> flows) const {
  constexpr double kZeroWeight = 1e-3;
  std::vector<u32> route;
  std::vector<std::tuple<double, std::size_t, u32>>
      changes;  // The share, the place and the alternative.
  for (const u32 choice : stage.choices) {
    const auto all = network_->alternatives_of(choice);
    const u32 main = std::ranges::max(all, {}, [&](u32 alt) { return flows[alt].value; });
    double sum = 0;
    for (const u32 alt : all) sum += flows[alt].value;
    double before = flows[main].value;
    for (const u32 alt : all) {
      if (alt == main || flows[alt].weight <= kZeroWeight) continue;
      changes.emplace_back(before / sum, route.size(), alt);
      before += flows[alt].value;
    }
    route.push_back(main);
  }
  std::ranges::sort(changes);
  std::vector<std::pair<double, std::vector<u32>>> routes{{HUGE_VAL, route}};
  for (const auto& [share, place, alt] : changes) {
    route[place] = alt;
    routes.emplace_back(std::min(routes.back().first, flows[alt].weight), route);
  }
  return routes;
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
