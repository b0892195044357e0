#include "host/problems/capacity/formulation.hpp"

#include <fmt/core.h>

#include "host/problems/capacity/stock_model.hpp"

namespace fabevo::capacity {
namespace {

/// Adds a period's flows, and returns the terms of each machine type's load.
std::vector<std::vector<milp::Term>> add_flows(const Network& network, const StockModel& stock,
                                               std::size_t t, const std::string& prefix,
                                               milp::LinearModel& model) {
  std::vector<std::vector<milp::Term>> loads(network.machines());
  for (u32 p = 0; p < network.size(); ++p) {
    for (const MachineHours& entry : network.needs_of(p))
      loads[entry.machine].push_back({stock.at(t, p).made, entry.hours});
  }
  for (u32 choice = 0; choice < network.choices(); ++choice) {
    std::vector<milp::Term> split{{stock.at(t, network.product_of[choice]).made, -1}};
    for (const u32 alt : network.alternatives_of(choice)) {
      const int flow = model.add_column(
          {0, milp::kInfinity, 0, false, fmt::format("{}t{}_flow{}", prefix, t + 1, alt + 1)});
      split.push_back({flow, 1});
      const MachineHours& entry = network.alternatives[alt];
      network.for_each_type(entry, [&](u32 type) { loads[type].push_back({flow, entry.hours}); });
    }
    model.add_row(0, 0, split);
  }
  return loads;
}

/// Adds the horizons to a model whose columns so far, if it has any, are the machines bought.
void add_horizons(std::span<const Horizon> horizons, milp::LinearModel& model) {
  const bool buys = !model.columns().empty();
  for (int scenario = 1; const Horizon& horizon : horizons) {
    const std::string prefix = fmt::format("s{}_", scenario++);
    const StockModel stock(horizon, {std::vector<double>(horizon.products(), 1), prefix}, model);
    for (std::size_t t = 0; const Horizon::Period& period : horizon.periods) {
      auto loads = add_flows(period.network(), stock, t++, prefix, model);
      for (int m = 0; const MachineType& machine : period.machines) {
        if (buys && machine.hours_of_new() > 0) loads[m].push_back({m, -machine.hours_of_new()});
        model.add_row(-milp::kInfinity, period.network().hours[m], loads[m]);
        ++m;
      }
    }
  }
}

}  // namespace

milp::LinearModel formulate(std::span<const Horizon> horizons) {
  milp::LinearModel model;
  add_horizons(horizons, model);
  return model;
}

milp::LinearModel formulate(const PurchaseProblem& problem) {
  milp::LinearModel model;
  const auto types = static_cast<int>(problem.price.size());
  for (int m = 0; m < types; ++m) {
    model.add_column(
        {0, problem.most[m], problem.price[m], true, fmt::format("buy_machine{}", m + 1)});
  }
  add_horizons(problem.horizons, model);
  for (int column = types; column < std::ssize(model.columns()); ++column)
    model.column(column).cost = 0;
  return model;
}

}  // namespace fabevo::capacity
