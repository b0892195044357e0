#include "host/problems/capacity/horizon_lp.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "host/milp/dual_bound.hpp"
#include "host/problems/capacity/solve_network.hpp"

namespace fabevo::capacity {
namespace {

/// Per product: a power of two near the most of it that a period could make and sell.
std::vector<double> product_units(const Horizon& horizon) {
  std::vector<double> units = horizon.stock;
  for (const Horizon::Period& period : horizon.periods) {
    const std::vector<double> reach = period.condensed.network.reach();
    for (std::size_t p = 0; p < units.size(); ++p)
      units[p] = std::max({units[p], reach[p], period.demands[p].min});
  }
  for (double& unit : units) unit = unit > 0 ? std::ldexp(1.0, std::ilogb(unit)) : 1;
  return units;
}

/// Keeps a model to its optimal solutions, by complementary slackness: a column with a reduced cost
/// stays where it is, and a row with a dual stays tight.
void restrict_to_optimal_face(milp::LinearModel& model, const milp::LinearSolution& optimum) {
  constexpr double kZero = 1e-9;
  std::vector<double> reduced;
  double largest = 0;
  for (const milp::Column& column : model.columns())
    largest = std::max(largest, std::abs(reduced.emplace_back(column.cost)));
  for (int row = 0; row < std::ssize(model.rows()); ++row) {
    for (const milp::Term& term : model.terms(row))
      reduced[term.column] -= term.factor * optimum.duals[row];
    if (std::abs(optimum.duals[row]) > kZero * largest) model.row(row).lower = model.row(row).upper;
  }
  for (int column = 0; column < std::ssize(reduced); ++column) {
    if (std::abs(reduced[column]) > kZero * largest)
      model.column(column).lower = model.column(column).upper = optimum.values[column];
    model.column(column).cost = 0;
  }
}

}  // namespace

HorizonLp::HorizonLp(std::span<const Horizon> horizons, Shipping shipping, bool scaled)
    : horizons_(horizons), scaled_(scaled) {
  for (std::size_t m = 0; m < horizons.front().periods.front().machines.size(); ++m)
    model_.add_column({0, 0, 0, false, fmt::format("buy_machine{}", m + 1)});
  for (const Horizon& horizon : horizons) {
    const std::vector<double> units =
        scaled ? product_units(horizon) : std::vector<double>(horizon.stock.size(), 1);
    blocks_.emplace_back();
    for (const Horizon::Period& period : horizon.periods) {
      add_products(horizon, shipping, units);
      add_machines(period, blocks_.back().back());
    }
  }
}

double HorizonLp::hours_unit(const Factory::Machine& machine) const {
  return scaled_ && machine.hours_each > 0 ? std::max(machine.count, 1.0) * machine.hours_each : 1;
}

int HorizonLp::add_column(double lower, double upper, std::string_view kind, std::size_t index) {
  return model_.add_column({lower, upper, 0, false,
                            scaled_ ? ""
                                    : fmt::format("s{}_t{}_{}{}", blocks_.size(),
                                                  blocks_.back().size(), kind, index + 1)});
}

/// Starts the block of the next period.
void HorizonLp::add_products(const Horizon& horizon, Shipping shipping,
                             std::span<const double> units) {
  std::vector<Block>& blocks = blocks_.back();
  const std::size_t t = blocks.size();
  blocks.emplace_back();
  for (std::size_t p = 0; const Demand& demand : horizon.periods[t].demands) {
    const double least = (shipping == Shipping::kMax ? demand.max : demand.min) / units[p];
    const double most = (shipping == Shipping::kMin ? demand.min : demand.max) / units[p];
    const ProductColumns& own = blocks[t].products.emplace_back(ProductColumns{
        add_column(0, milp::kInfinity, "made", p), add_column(least, most, "shipped", p),
        add_column(0, milp::kInfinity, "stock", p), units[p]});
    std::vector<milp::Term> balance{{own.stock, 1}, {own.shipped, 1}, {own.made, -1}};
    if (t > 0) balance.push_back({blocks[t - 1].products[p].stock, -1});
    const double opening = t == 0 ? horizon.stock[p] / units[p] : 0;
    model_.add_row(opening, opening, balance);
    ++p;
  }
}

void HorizonLp::add_machines(const Horizon::Period& period, Block& block) {
  const Network& network = period.condensed.network;
  std::vector<std::vector<milp::Term>> loads(network.machines());
  const auto add_load = [&](int column, const MachineHours& entry, double unit) {
    loads[entry.machine].push_back(
        {column, unit * entry.hours / hours_unit(period.machines[entry.machine])});
  };
  for (u32 p = 0; p < network.size(); ++p) {
    for (const MachineHours& entry : network.needs_of(p))
      add_load(block.products[p].made, entry, block.products[p].unit);
  }
  block.first_flow = static_cast<int>(model_.columns().size());
  for (u32 choice = 0; choice < network.choices(); ++choice) {
    const ProductColumns& product = block.products[network.product_of[choice]];
    std::vector<milp::Term> split{{product.made, -1}};
    for (const u32 alt : network.alternatives_of(choice)) {
      split.push_back({add_column(0, milp::kInfinity, "flow", alt), 1});
      add_load(split.back().column, network.alternatives[alt], product.unit);
    }
    model_.add_row(0, 0, split);
  }
  block.first_shortfall = static_cast<int>(model_.columns().size());
  block.first_load = static_cast<int>(model_.rows().size());
  for (u32 m = 0; const Factory::Machine& machine : period.machines) {
    loads[m].push_back({add_column(0, 0, "shortfall", m), -1});
    if (machine.hours_each > 0)
      loads[m].push_back({static_cast<int>(m), -machine.hours_each / hours_unit(machine)});
    model_.add_row(-milp::kInfinity, network.hours[m] / hours_unit(machine), loads[m]);
    ++m;
  }
}

std::vector<double> HorizonLp::forbid_surplus() {
  for (const std::vector<Block>& blocks : blocks_) {
    for (std::size_t p = 0; p < blocks.front().products.size(); ++p) {
      // Twice the sum is never reached, so the limit leaves the simplex method's path alone.
      double most = 0;
      for (const Block& block : blocks) most += 2 * model_.column(block.products[p].shipped).upper;
      for (const Block& block : blocks) model_.column(block.products[p].made).upper = most;
    }
  }
  const std::vector<double> upper = milp::implied_upper_limits(model_);
  std::vector<double> enough(horizons_.front().periods.front().machines.size());
  for (std::size_t row = 0; row < model_.rows().size(); ++row) {
    const auto terms = model_.terms(row);
    const auto [bought, factor] = terms.back();
    if (bought >= std::ssize(enough)) continue;
    double load = 0;
    for (const milp::Term& term : terms)
      load += term.factor > 0 ? term.factor * upper[term.column] : 0;
    enough[bought] = std::max(enough[bought], std::ceil(load / -factor));
  }
  return enough;
}

void HorizonLp::clear_costs() {
  for (int column = 0; column < std::ssize(model_.columns()); ++column)
    model_.column(column).cost = 0;
}

void HorizonLp::maximize_output() {
  clear_costs();
  for_each_product([&](auto, auto, auto, const Demand& demand, const ProductColumns& own) {
    model_.column(own.shipped).cost = -demand.value * own.unit;
    model_.column(own.stock).cost = demand.holding * own.unit;
  });
}

void HorizonLp::minimize_shortfall() {
  clear_costs();
  for (std::size_t h = 0; h < horizons_.size(); ++h) {
    for (std::size_t t = 0; t < blocks_[h].size(); ++t) {
      for (int column = blocks_[h][t].first_shortfall;
           const Factory::Machine& machine : horizons_[h].periods[t].machines) {
        model_.column(column).upper = milp::kInfinity;
        model_.column(column++).cost = hours_unit(machine);
      }
    }
  }
}

milp::LinearSolution HorizonLp::solve(const StopToken& stop) {
  return milp::solve_linear(model_, basis_, stop);
}

milp::LinearSolution HorizonLp::with_least_stock(milp::LinearSolution optimum,
                                                 const StopToken& stop) const {
  milp::LinearModel face = model_;
  restrict_to_optimal_face(face, optimum);
  for_each_product([&](auto, auto, auto, const Demand& /*demand*/, const ProductColumns& own) {
    face.column(own.stock).cost = own.unit;
  });
  milp::Basis basis = basis_;
  milp::LinearSolution leaner = milp::solve_linear(face, basis, stop);
  if (leaner.outcome == milp::LinearSolution::kOptimal) optimum.values = std::move(leaner.values);
  return optimum;
}

Schedule HorizonLp::read(const milp::LinearSolution& solution, std::size_t horizon) const {
  constexpr double kDust = 1e-12;
  const auto value = [&](int column, double unit) {
    const milp::Column& limits = model_.columns()[column];
    const double found = std::abs(solution.values[column]) < kDust ? 0 : solution.values[column];
    return std::clamp(found, limits.lower, limits.upper) * unit;
  };
  Schedule schedule;
  for (const Block& block : blocks_[horizon]) {
    const Horizon::Period& period = horizons_[horizon].periods[schedule.size()];
    const Network& network = period.condensed.network;
    PeriodPlan& plan = schedule.emplace_back();
    for (const ProductColumns& own : block.products) {
      plan.made.quantity.push_back(value(own.made, own.unit));
      plan.shipped.push_back(value(own.shipped, own.unit));
      plan.stock.push_back(value(own.stock, own.unit));
    }
    for (u32 choice = 0; choice < network.choices(); ++choice) {
      for (const u32 alt : network.alternatives_of(choice)) {
        plan.made.flow.push_back(value(block.first_flow + static_cast<int>(alt),
                                       block.products[network.product_of[choice]].unit));
      }
    }
    const std::vector<double> load = plan.made.load(network);
    for (int m = 0; const Factory::Machine& machine : period.machines) {
      const double hours =
          plan.hours.emplace_back((machine.count + value(m, 1)) * machine.hours_each);
      plan.shortfall.push_back(
          load[m] - hours > kOverloadTolerance * hours_unit(machine) ? load[m] - hours : 0);
      if (!solution.duals.empty()) {
        plan.duals.push_back(std::max(0.0, -solution.duals[block.first_load + m]) /
                             hours_unit(machine));
      }
      ++m;
    }
  }
  return schedule;
}

}  // namespace fabevo::capacity
