// The columns are the quantities, the shortfalls of hours, and each open choice's alternatives
// other than its home. The rows are the machine types and the open choices. All are scaled to about
// one: a quantity by its `unit`, and a machine by its hours.
#include "host/problems/capacity/sifting_lp.hpp"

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
  return network.cost_of(network.alternatives[alt], duals);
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

// By complementary slackness, a product whose value differs from the cost of its hours is at the
// same limit in every optimum. A row keeps the output of the others.
Plan SiftingLp::with_fewest_hours(const Optimum& optimum, const StopToken& stop) const {
  constexpr double kTie = 1e-9;
  SiftingLp copy = *this;
  copy.face_ = {optimum.plan.quantity, {}, open_.size()};
  const Routing routing(*network_, optimum.duals);
  for (u32 p = 0; const Network::Product& product : network_->products) {
    copy.face_.is_fixed.push_back(std::abs(product.value - routing.cost[p++]) >
                                  kTie * product.value);
  }
  return copy.sift(Phase::kMinimizeHours, stop).plan;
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

milp::Column SiftingLp::quantity_column(Phase phase, u32 product, double unit) const {
  const auto [min, max, value] = network_->products[product];
  if (phase == Phase::kMinimizeShortfall) return {min / unit, min / unit};
  if (phase == Phase::kMinimizeHours && face_.is_fixed[product])
    return {face_.quantity[product] / unit, face_.quantity[product] / unit};
  return {min / unit, std::min(max / unit, 2.0),
          phase == Phase::kMaximizeOutput ? -value * unit : 0};
}

void SiftingLp::add_output_row(std::span<const double> unit, milp::LinearModel& model) const {
  std::vector<Term> terms;
  double output = 0;
  for (u32 p = 0; p < network_->size(); ++p) {
    if (face_.is_fixed[p]) continue;
    terms.push_back({static_cast<int>(p), network_->products[p].value * unit[p]});
    output += network_->products[p].value * face_.quantity[p];
  }
  for (Term& term : terms) term.factor /= output > 0 ? output : 1;
  model.add_row(output > 0 ? 1 : 0, kInfinity, terms);
}

milp::LinearModel SiftingLp::formulate(Phase phase, std::span<const double> unit) const {
  const Network& network = *network_;
  const bool for_shortfall = phase == Phase::kMinimizeShortfall;
  milp::LinearModel model;
  std::vector<std::vector<Term>> loads(network.machines());
  const auto add_load = [&](int column, const MachineHours& entry, double units) {
    network.for_each_type(entry, [&](u32 type) {
      std::vector<Term>& row = loads[type];
      if (row.empty() || row.back().column != column) row.push_back({column, 0});
      row.back().factor += units * entry.hours / row_unit(network, type);
      if (phase == Phase::kMinimizeHours) model.column(column).cost += units * entry.hours;
    });
  };

  std::vector<std::vector<u32>> homes(network.size());
  for (u32 choice = 0; choice < network.choices(); ++choice)
    homes[network.product_of[choice]].push_back(home_[choice]);
  for (u32 p = 0; p < network.size(); ++p) {
    const int column = model.add_column(quantity_column(phase, p, unit[p]));
    for (const MachineHours& entry : network.needs_of(p)) add_load(column, entry, unit[p]);
    for (const u32 alt : homes[p]) add_load(column, network.alternatives[alt], unit[p]);
  }
  for (u32 m = 0; m < network.machines(); ++m) {
    const double hours = row_unit(network, m);
    const milp::Column shortfall =
        for_shortfall ? milp::Column{0, kInfinity, hours} : milp::Column{0, allowance_[m] / hours};
    loads[m].push_back({model.add_column(shortfall), -1});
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
  // Rows keep their places from one solve to the next, so that the basis stays valid.
  for (std::size_t row = 0; row <= splits.size(); ++row) {
    if (phase == Phase::kMinimizeHours && row == face_.rows_before) add_output_row(unit, model);
    if (row < splits.size()) model.add_row(-kInfinity, 0, splits[row]);
  }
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
  std::vector<double> prices = optimum.duals;
  for (double& price : prices) price += phase == Phase::kMinimizeHours ? 1 : 0;
  const Routing routing(network, prices);
  std::vector<bool> is_open(network.choices());
  for (const u32 choice : open_) is_open[choice] = true;
  std::vector<std::pair<double, u32>> gains;
  for (u32 choice = 0; choice < network.choices(); ++choice) {
    const u32 p = network.product_of[choice];
    const bool pays =
        (phase == Phase::kMaximizeOutput && routing.cost[p] < network.products[p].value) ||
        (phase == Phase::kMinimizeHours && !face_.is_fixed[p]);
    if (is_open[choice] || (optimum.plan.quantity[p] == 0 && !pays)) continue;
    const double now = cost_of(network, prices, home_[choice]);
    const double best = cost_of(network, prices, routing.alternative[choice]);
    if (now - best > kMinGain * routing.cost[p]) gains.emplace_back(best / now, choice);
  }
  take_first(gains, open_);
  return !gains.empty();
}

}  // namespace fabevo::capacity
