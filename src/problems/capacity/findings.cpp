#include "src/problems/capacity/findings.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

#include "src/report/format.hpp"

namespace fabevo::capacity {
namespace {

/// A machine type counts as full from this utilization, and a demand as met from this share of it.
constexpr double kNearlyAll = 1 - 1e-5;

double dual_of(const Findings& found, std::size_t t, u32 m) {
  return found.result.duals.empty() || found.model.buy ? 0 : found.result.duals[t][m];
}

/// Per product: the machine types that keep a period from making more of it. Those are the tight
/// types that it cannot avoid, and those of a choice in which every alternative has one. A type is
/// tight if it is full, or has a shadow price.
std::vector<std::set<u32>> blockers_in(const Findings& found, std::size_t t) {
  const Network& network = found.horizon.periods[t].network();
  const auto is_tight = [&](u32 m) { return found.is_full(t, m) || dual_of(found, t, m) > 0; };
  std::vector<std::set<u32>> blockers(network.size());
  for (u32 p = 0; p < network.size(); ++p) {
    for (const MachineHours& entry : network.needs_of(p)) {
      if (is_tight(entry.machine)) blockers[p].insert(entry.machine);
    }
  }
  for (u32 choice = 0; choice < network.choices(); ++choice) {
    std::vector<u32> tight;
    const auto is_blocked = [&](u32 alt) {
      const std::size_t before = tight.size();
      network.for_each_type(network.alternatives[alt], [&](u32 m) {
        if (is_tight(m)) tight.push_back(m);
      });
      return tight.size() > before;
    };
    if (std::ranges::all_of(network.alternatives_of(choice), is_blocked))
      blockers[network.product_of[choice]].insert(tight.begin(), tight.end());
  }
  return blockers;
}

/// Adds up one product, and keeps it if it is short. `blockers` is per period and product.
void add_product(u32 p, const std::vector<std::vector<std::set<u32>>>& blockers, Findings& found) {
  Shortage own{p};
  std::map<u32, std::pair<double, u32>> weights;  // By type: its worth, and the periods it blocks.
  for (u32 t = 0; const PeriodPlan& plan : found.schedule()) {
    const Demand& demand = found.horizon.periods[t].demands[p];
    own.demand += demand.max;
    own.shipped += plan.shipped[p];
    own.lost_value += demand.value * (demand.max - accepted(found.schedule(), t, p));
    own.most_late = std::max(own.most_late, plan.backlog[p]);
    found.made += plan.made.quantity[p];
    found.holding_cost += demand.holding * plan.stock[p];
    found.late_cost += demand.late.value_or(0) * plan.backlog[p];
    if (found.is_short(t, p)) {
      own.periods.push_back(t);
      own.lacks_route |= !demand.can_be_made;
      for (const u32 m : blockers[t][p]) {
        weights[m].first += dual_of(found, t, m) * plan.hours[m];
        ++weights[m].second;
      }
    }
    ++t;
  }
  found.demand += own.demand;
  found.shipped += own.shipped;
  if (own.periods.empty()) return;
  for (const auto& [machine, weight] : weights) own.limited_by.push_back(machine);
  std::ranges::stable_sort(own.limited_by, std::greater(), [&](u32 m) { return weights[m]; });
  found.shortages.push_back(std::move(own));
}

void add_bottlenecks(const std::vector<std::vector<std::set<u32>>>& blockers, Findings& found) {
  std::map<u32, std::vector<u32>> periods;  // By machine type.
  for (u32 t = 0; t < blockers.size(); ++t) {
    std::set<u32> limits;
    for (u32 p = 0; p < blockers[t].size(); ++p) {
      if (found.is_short(t, p)) limits.insert(blockers[t][p].begin(), blockers[t][p].end());
    }
    for (u32 m = 0; m < found.horizon.machines(); ++m) {
      const bool is_over = hours_short(found.load[t][m], found.schedule()[t].hours[m]) > 0;
      if (limits.contains(m) || dual_of(found, t, m) > 0 || is_over) periods[m].push_back(t);
    }
  }
  for (auto& [m, own] : periods) {
    Bottleneck& bottleneck = found.bottlenecks.emplace_back(Bottleneck{m, std::move(own)});
    if (!found.result.gains.empty()) bottleneck.gain = found.result.gains[m];
    if (found.result.duals.empty() || found.model.buy) continue;
    double sum = 0;
    for (const u32 t : bottleneck.periods) sum += dual_of(found, t, m);
    bottleneck.shadow_price = sum;
  }
  std::ranges::stable_sort(found.bottlenecks, std::greater(), [](const Bottleneck& own) {
    return std::tuple(own.gain.value_or(0), own.shadow_price, own.periods.size());
  });
}

}  // namespace

Findings::Findings(const Model& given_model, std::size_t index, const ScenarioResult& given_result)
    : model(given_model),
      scenario(model.scenarios[index]),
      horizon(model.limits(index)),
      as_given(model.horizons[index]),
      result(given_result),
      violations(violations_of(horizon, result.plan)),
      output(net_output(horizon, result.plan)) {
  std::vector<std::vector<std::set<u32>>> blockers;
  for (const PeriodPlan& plan : schedule()) {
    load.push_back(plan.made.load(horizon.periods[load.size()].network()));
    blockers.push_back(blockers_in(*this, blockers.size()));
    peak_stock = std::max(peak_stock, sum_of(plan.stock));
    peak_backlog = std::max(peak_backlog, sum_of(plan.backlog));
  }
  for (u32 p = 0; p < horizon.products(); ++p) add_product(p, blockers, *this);
  std::ranges::stable_sort(shortages, std::greater(), &Shortage::lost_value);
  add_bottlenecks(blockers, *this);
}

double Findings::utilization(std::size_t t, u32 m) const {
  return schedule()[t].hours[m] > 0 ? load[t][m] / schedule()[t].hours[m] : 0;
}

bool Findings::is_full(std::size_t t, u32 m) const {
  return load[t][m] >= kNearlyAll * schedule()[t].hours[m];
}

bool Findings::is_short(std::size_t t, u32 p) const {
  return accepted(schedule(), t, p) < kNearlyAll * horizon.periods[t].demands[p].max ||
         schedule()[t].backlog[p] > 0;
}

std::string Findings::describe(std::span<const u32> periods) const {
  if (!scenario.calendar) return "";
  std::vector<std::string> runs;
  for (std::size_t first = 0; first < periods.size();) {
    std::size_t last = first;
    while (last + 1 < periods.size() && periods[last + 1] == periods[last] + 1) ++last;
    runs.push_back(isolated(scenario.label(periods[first])) +
                   (last > first ? " to " + isolated(scenario.label(periods[last])) : ""));
    first = last + 1;
  }
  return fmt::to_string(fmt::join(runs, ", "));
}

}  // namespace fabevo::capacity
