// The columns are the quantities, the shortfalls of hours, and each open choice's alternatives
// other than its home. The rows are the machine types and the open choices. All are scaled to about
// one: a quantity by its `unit`, and a machine by its hours.
#include "host/problems/capacity/sifting_lp.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "host/problems/capacity/bound.hpp"

namespace fabevo::capacity {
namespace {

using milp::kInfinity;
using milp::Term;

constexpr std::size_t kMaxOpenedAtOnce = 3000;

double row_unit(const Network& network, u32 machine) {
  return network.hours[machine] > 0 ? network.hours[machine] : 1;
}

double cost_of(const Network& network, std::span<const double> duals, u32 alt) {
  return duals[network.alternatives[alt].machine] * network.alternatives[alt].hours;
}

/// Appends the choices with the least keys, up to the limit.
void take_first(std::vector<std::pair<double, u32>>& keyed, std::vector<u32>& choices) {
  std::ranges::sort(keyed);
  keyed.resize(std::min(keyed.size(), kMaxOpenedAtOnce));
  for (const auto& [key, choice] : keyed) choices.push_back(choice);
}

}  // namespace

SiftingLp::SiftingLp(const Network& network, const StopToken& stop)
    : network_(&network), allowance_(network.machines()) {
  std::vector<double> duals(network.machines(), 1);
  if (network.choices() > kMaxOpenedAtOnce) duals = approximate_duals(network, stop);
  home_ = Routing(network, duals).alternative;
  std::vector<std::pair<double, u32>> closest;
  for (u32 choice = 0; choice < network.choices(); ++choice) {
    double second = kInfinity;
    for (const u32 alt : network.alternatives_of(choice)) {
      if (alt != home_[choice]) second = std::min(second, cost_of(network, duals, alt));
    }
    closest.emplace_back(second / cost_of(network, duals, home_[choice]), choice);
  }
  take_first(closest, open_);
}

SiftingLp SiftingLp::for_hours_of(const Network& network) const {
  SiftingLp copy = *this;
  copy.network_ = &network;
  return copy;
}

Optimum SiftingLp::minimize_shortfall(const StopToken& stop) {
  Optimum optimum = sift(Phase::kMinimizeShortfall, stop);
  if (optimum.proven) allowance_ = optimum.shortfall;
  return optimum;
}

Optimum SiftingLp::maximize_output(const StopToken& stop) {
  return sift(Phase::kMaximizeOutput, stop);
}

Optimum SiftingLp::sift(Phase phase, const StopToken& stop) {
  std::vector<double> unit = network_->reach();
  for (u32 p = 0; const Network::Product& product : network_->products) {
    unit[p] = std::max(unit[p], product.min) > 0 ? std::max(unit[p], product.min) : 1;
    ++p;
  }
  Optimum optimum;
  while (!optimum.proven && !stop.requested()) {
    const milp::LinearSolution solution = milp::solve_linear(formulate(phase, unit), basis_, stop);
    if (solution.outcome != milp::LinearSolution::kOptimal) break;
    optimum = read(solution, unit);
    optimum.proven = !open_more(phase, optimum);
  }
  return optimum;
}

milp::LinearModel SiftingLp::formulate(Phase phase, std::span<const double> unit) const {
  const Network& network = *network_;
  const bool for_output = phase == Phase::kMaximizeOutput;
  milp::LinearModel model;
  std::vector<std::vector<Term>> loads(network.machines());
  const auto add_load = [&](int column, const MachineHours& entry, double units) {
    std::vector<Term>& row = loads[entry.machine];
    if (row.empty() || row.back().column != column) row.push_back({column, 0});
    row.back().factor += units * entry.hours / row_unit(network, entry.machine);
  };

  std::vector<std::vector<u32>> homes(network.size());
  for (u32 choice = 0; choice < network.choices(); ++choice)
    homes[network.product_of[choice]].push_back(home_[choice]);
  for (u32 p = 0; p < network.size(); ++p) {
    const Network::Product& product = network.products[p];
    const double most = for_output ? std::min(product.max / unit[p], 2.0) : product.min / unit[p];
    const int column =
        model.add_column({product.min / unit[p], most, for_output ? -product.value * unit[p] : 0});
    for (const MachineHours& entry : network.needs_of(p)) add_load(column, entry, unit[p]);
    for (const u32 alt : homes[p]) add_load(column, network.alternatives[alt], unit[p]);
  }
  for (u32 m = 0; m < network.machines(); ++m) {
    const double hours = row_unit(network, m);
    loads[m].push_back({model.add_column({0, for_output ? allowance_[m] / hours : kInfinity,
                                          for_output ? 0 : hours}),
                        -1});
  }
  std::vector<std::vector<Term>> splits;
  for (const u32 choice : open_) {
    const u32 p = network.product_of[choice];
    std::vector<Term>& split = splits.emplace_back(1, Term{static_cast<int>(p), -1});
    for (const u32 alt : network.alternatives_of(choice)) {
      if (alt == home_[choice]) continue;
      split.push_back({model.add_column({0, kInfinity}), 1});
      add_load(split.back().column, network.alternatives[alt], unit[p]);
      add_load(split.back().column, network.alternatives[home_[choice]], -unit[p]);
    }
  }
  for (u32 m = 0; m < network.machines(); ++m)
    model.add_row(-kInfinity, network.hours[m] / row_unit(network, m), loads[m]);
  for (const std::vector<Term>& split : splits) model.add_row(-kInfinity, 0, split);
  return model;
}

Optimum SiftingLp::read(const milp::LinearSolution& solution, std::span<const double> unit) const {
  constexpr double kDust = 1e-13;
  const Network& network = *network_;
  auto value = solution.values.begin();
  const auto next = [&value](double scale) {
    const double scaled = *value++;
    return scaled < kDust ? 0 : scaled * scale;
  };
  Optimum optimum;
  Plan& plan = optimum.plan;
  for (u32 p = 0; const Network::Product& product : network.products) {
    const double units = next(unit[p++]);
    const double lowered = units <= product.min * (1 + kDust) ? product.min : units;
    plan.quantity.push_back(lowered >= product.max * (1 - kDust) ? product.max : lowered);
  }
  for (u32 m = 0; m < network.machines(); ++m) {
    optimum.shortfall.push_back(next(row_unit(network, m)));
    optimum.duals.push_back(std::max(0.0, -solution.duals[m]) / row_unit(network, m));
  }
  plan.flow.resize(network.alternatives.size());
  for (u32 choice = 0; choice < network.choices(); ++choice)
    plan.flow[home_[choice]] = plan.quantity[network.product_of[choice]];
  for (const u32 choice : open_) {
    const u32 p = network.product_of[choice];
    double& rest = plan.flow[home_[choice]];
    for (const u32 alt : network.alternatives_of(choice)) {
      if (alt == home_[choice]) continue;
      const double units = next(unit[p]);
      plan.flow[alt] = units > rest - (kDust * unit[p]) ? rest : units;
      rest -= plan.flow[alt];
    }
  }
  return optimum;
}

bool SiftingLp::open_more(Phase phase, const Optimum& optimum) {
  constexpr double kMinGain = 1e-9;
  const Network& network = *network_;
  const Routing routing(network, optimum.duals);
  std::vector<bool> is_open(network.choices());
  for (const u32 choice : open_) is_open[choice] = true;
  std::vector<std::pair<double, u32>> gains;
  for (u32 choice = 0; choice < network.choices(); ++choice) {
    const u32 p = network.product_of[choice];
    const bool pays =
        phase == Phase::kMaximizeOutput && routing.cost[p] < network.products[p].value;
    if (is_open[choice] || (optimum.plan.quantity[p] == 0 && !pays)) continue;
    const double now = cost_of(network, optimum.duals, home_[choice]);
    const double best = cost_of(network, optimum.duals, routing.alternative[choice]);
    if (now - best > kMinGain * routing.cost[p]) gains.emplace_back(best / now, choice);
  }
  take_first(gains, open_);
  return !gains.empty();
}

void formulate_whole(const Network& network, const std::string& prefix, milp::LinearModel& model) {
  const auto first = static_cast<int>(model.columns().size());
  std::vector<std::vector<Term>> loads(network.machines());
  for (u32 p = 0; p < network.size(); ++p) {
    const Network::Product& product = network.products[p];
    const int column = model.add_column({product.min, product.max, -product.value, false,
                                         fmt::format("{}product{}", prefix, p + 1)});
    for (const MachineHours& entry : network.needs_of(p))
      loads[entry.machine].push_back({column, entry.hours});
  }
  for (u32 choice = 0; choice < network.choices(); ++choice) {
    std::vector<Term> split{{first + static_cast<int>(network.product_of[choice]), -1}};
    for (const u32 alt : network.alternatives_of(choice)) {
      const MachineHours& entry = network.alternatives[alt];
      split.push_back({model.add_column({0, kInfinity, 0, false,
                                         fmt::format("{}choice{}_machine{}", prefix, choice + 1,
                                                     entry.machine + 1)}),
                       1});
      loads[entry.machine].push_back({split.back().column, entry.hours});
    }
    model.add_row(0, 0, split);
  }
  for (u32 m = 0; m < network.machines(); ++m)
    model.add_row(-kInfinity, network.hours[m], loads[m]);
}

}  // namespace fabevo::capacity
