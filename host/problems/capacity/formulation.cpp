#include "host/problems/capacity/formulation.hpp"

#include <fmt/core.h>

#include "host/problems/capacity/flow_model.hpp"

namespace fabevo::capacity {
namespace {

/// Adds the horizons to a model whose columns so far, if it has any, are the machines bought.
void add_horizons(std::span<const Horizon> horizons, milp::LinearModel& model) {
  const bool buys = !model.columns().empty();
  for (int scenario = 1; const Horizon& horizon : horizons) {
    const auto add_load_row = [&](std::size_t t, u32 m, std::vector<milp::Term>& load) {
      const Horizon::Period& period = horizon.periods[t];
      if (const double each = period.machines[m].hours_of_new(); buys && each > 0)
        load.push_back({static_cast<int>(m), -each});
      model.add_row(-milp::kInfinity, period.network().hours[m], load);
    };
    const FlowModel flows(
        horizon, {std::vector<double>(horizon.products(), 1), fmt::format("s{}_", scenario++)},
        model, add_load_row);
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
