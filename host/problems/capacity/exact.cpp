// The columns are the quantities, the hours lacking, and each open choice's ways other than its
// home. The rows are the machine types, and the open choices. All are scaled to about one: a
// quantity by its `unit`, and a machine by its hours.
#include "host/problems/capacity/exact.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "host/problems/capacity/bound.hpp"

namespace fabevo::capacity {
namespace {

using milp::kInfinity;
using milp::Term;

constexpr std::size_t kMostOpenedAtOnce = 3000;

double row_unit(const Network& network, u32 machine) {
  return network.hours[machine] > 0 ? network.hours[machine] : 1;
}

double cost_of(const Network& network, std::span<const double> prices, u32 way) {
  return prices[network.ways[way].machine] * network.ways[way].hours;
}

/// Appends the choices with the least keys, up to the limit.
void take_first(std::vector<std::pair<double, u32>>& keyed, std::vector<u32>& choices) {
  std::ranges::sort(keyed);
  keyed.resize(lesser(keyed.size(), kMostOpenedAtOnce));
  for (const auto& [key, choice] : keyed) choices.push_back(choice);
}

}  // namespace

Optimizer::Optimizer(const Network& network, const Stop& stop)
    : network_(&network), allowance_(network.machines()) {
  std::vector<double> prices(network.machines(), 1);
  if (network.choices() > kMostOpenedAtOnce) prices = rough_prices(network, stop);
  home_ = Routing(network, prices).way;
  std::vector<std::pair<double, u32>> closest;
  for (u32 choice = 0; choice < network.choices(); ++choice) {
    double second = kInfinity;
    for (const u32 way : network.ways_of(choice)) {
      if (way != home_[choice]) second = lesser(second, cost_of(network, prices, way));
    }
    closest.emplace_back(second / cost_of(network, prices, home_[choice]), choice);
  }
  take_first(closest, open_);
}

Optimizer Optimizer::for_hours_of(const Network& network) const {
  Optimizer copy = *this;
  copy.network_ = &network;
  return copy;
}

Optimum Optimizer::least_lacking(const Stop& stop) {
  Optimum optimum = sift(Aim::kLeastLacking, stop);
  if (optimum.proven) allowance_ = optimum.lacking;
  return optimum;
}

Optimum Optimizer::most_output(const Stop& stop) { return sift(Aim::kMostOutput, stop); }

Optimum Optimizer::sift(Aim aim, const Stop& stop) {
  std::vector<double> unit = network_->reach();
  for (u32 p = 0; const Network::Product& product : network_->products) {
    unit[p] = greater(unit[p], product.min) > 0 ? greater(unit[p], product.min) : 1;
    ++p;
  }
  Optimum optimum;
  while (!optimum.proven && !stop.requested()) {
    const milp::LinearSolution solution = milp::solve_linear(formulate(aim, unit), basis_, stop);
    if (solution.outcome != milp::LinearSolution::kOptimal) break;
    optimum = read(solution, unit);
    optimum.proven = !open_more(aim, optimum);
  }
  return optimum;
}

milp::LinearModel Optimizer::formulate(Aim aim, std::span<const double> unit) const {
  const Network& network = *network_;
  const bool for_output = aim == Aim::kMostOutput;
  milp::LinearModel model;
  std::vector<std::vector<Term>> loads(network.machines());
  const auto add_load = [&](int column, const Use& use, double units) {
    std::vector<Term>& row = loads[use.machine];
    if (row.empty() || row.back().column != column) row.push_back({column, 0});
    row.back().factor += units * use.hours / row_unit(network, use.machine);
  };

  std::vector<std::vector<u32>> homes(network.size());
  for (u32 choice = 0; choice < network.choices(); ++choice)
    homes[network.product_of[choice]].push_back(home_[choice]);
  for (u32 p = 0; p < network.size(); ++p) {
    const Network::Product& product = network.products[p];
    const double most = for_output ? lesser(product.max / unit[p], 2.0) : product.min / unit[p];
    const int column =
        model.add_column({product.min / unit[p], most, for_output ? -product.value * unit[p] : 0});
    for (const Use& use : network.needs_of(p)) add_load(column, use, unit[p]);
    for (const u32 way : homes[p]) add_load(column, network.ways[way], unit[p]);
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
    for (const u32 way : network.ways_of(choice)) {
      if (way == home_[choice]) continue;
      split.push_back({model.add_column({0, kInfinity}), 1});
      add_load(split.back().column, network.ways[way], unit[p]);
      add_load(split.back().column, network.ways[home_[choice]], -unit[p]);
    }
  }
  for (u32 m = 0; m < network.machines(); ++m)
    model.add_row(-kInfinity, network.hours[m] / row_unit(network, m), loads[m]);
  for (const std::vector<Term>& split : splits) model.add_row(-kInfinity, 0, split);
  return model;
}

Optimum Optimizer::read(const milp::LinearSolution& solution, std::span<const double> unit) const {
  constexpr double kDust = 1e-13;
  const Network& network = *network_;
  auto value = solution.values.begin();
  const auto next = [&value](double scale) { return *value++ < kDust ? 0 : value[-1] * scale; };
  Optimum optimum;
  Plan& plan = optimum.plan;
  for (u32 p = 0; const Network::Product& product : network.products) {
    const double units = next(unit[p++]);
    const double lowered = units <= product.min * (1 + kDust) ? product.min : units;
    plan.quantity.push_back(lowered >= product.max * (1 - kDust) ? product.max : lowered);
  }
  for (u32 m = 0; m < network.machines(); ++m) {
    optimum.lacking.push_back(next(row_unit(network, m)));
    optimum.prices.push_back(greater(0.0, -solution.prices[m]) / row_unit(network, m));
  }
  plan.flow.resize(network.ways.size());
  for (u32 choice = 0; choice < network.choices(); ++choice)
    plan.flow[home_[choice]] = plan.quantity[network.product_of[choice]];
  for (const u32 choice : open_) {
    const u32 p = network.product_of[choice];
    double& rest = plan.flow[home_[choice]];
    for (const u32 way : network.ways_of(choice)) {
      if (way == home_[choice]) continue;
      const double units = next(unit[p]);
      plan.flow[way] = units > rest - (kDust * unit[p]) ? rest : units;
      rest -= plan.flow[way];
    }
  }
  return optimum;
}

bool Optimizer::open_more(Aim aim, const Optimum& optimum) {
  constexpr double kLeastGain = 1e-9;
  const Network& network = *network_;
  const Routing routing(network, optimum.prices);
  std::vector<bool> is_open(network.choices());
  for (const u32 choice : open_) is_open[choice] = true;
  std::vector<std::pair<double, u32>> gains;
  for (u32 choice = 0; choice < network.choices(); ++choice) {
    const u32 p = network.product_of[choice];
    const bool pays = aim == Aim::kMostOutput && routing.cost[p] < network.products[p].value;
    if (is_open[choice] || (optimum.plan.quantity[p] == 0 && !pays)) continue;
    const double now = cost_of(network, optimum.prices, home_[choice]);
    const double best = cost_of(network, optimum.prices, routing.way[choice]);
    if (now - best > kLeastGain * routing.cost[p]) gains.emplace_back(best / now, choice);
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
    for (const Use& use : network.needs_of(p)) loads[use.machine].push_back({column, use.hours});
  }
  for (u32 choice = 0; choice < network.choices(); ++choice) {
    std::vector<Term> split{{first + static_cast<int>(network.product_of[choice]), -1}};
    for (const u32 way : network.ways_of(choice)) {
      const Use& use = network.ways[way];
      split.push_back({model.add_column({0, kInfinity, 0, false,
                                         fmt::format("{}choice{}_machine{}", prefix, choice + 1,
                                                     use.machine + 1)}),
                       1});
      loads[use.machine].push_back({split.back().column, use.hours});
    }
    model.add_row(0, 0, split);
  }
  for (u32 m = 0; m < network.machines(); ++m)
    model.add_row(-kInfinity, network.hours[m], loads[m]);
}

}  // namespace fabevo::capacity
