#include <fmt/format.h>
#include <fmt/ranges.h>

#include "fabevo/error.hpp"
#include "host/support/memory.hpp"
#include "src/io/text.hpp"
#include "src/problems/capacity/demand_rows.hpp"
#include "src/problems/capacity/machine_rows.hpp"
#include "src/problems/capacity/route_rows.hpp"
#include "src/problems/common/reading.hpp"

namespace fabevo::capacity {
namespace {

/// The name of the scenario that has only the rows for all, where the demand names none.
constexpr const char* kBaseScenario = "base";

TeepSampling read_sampling(const Options& options) {
  const auto spread = options.number("teep-spread", {0, 1});
  if (!spread) {
    if (options.has("confidence") || options.has("samples"))
      throw InputError("--confidence and --samples need --teep-spread");
    return {};
  }
  return {options.count("samples", 1, 1'000'000).value_or(1000), *spread,
          options.number("confidence", Range::positive(1)).value_or(0.9), options.seed()};
}

[[noreturn]] void refuse_scenario(const Options& options, const NameIndex& names) {
  constexpr u32 kMaxListed = 12;
  options.fail(
      "scenario",
      fmt::format(
          "one of the tables', such as {}",
          fmt::join(std::span(names.list()).first(std::min(names.size(), kMaxListed)), ", ")));
}

/// The names of the scenarios to solve. Where no table names any, there is one with no name.
std::vector<std::string> scenarios_to_solve(const Options& options, const Table& demand,
                                            bool has_base, Model& model) {
  NameIndex& all = model.all_scenarios;
  const auto wanted = options.text("scenario");
  if (all.size() == 0) {
    if (wanted) demand.fail("--scenario needs a column named scenario");
    return {""};
  }
  std::vector<std::string> names = all.list();
  const auto is_base = [](const std::string& name) { return fold(name) == kBaseScenario; };
  if (has_base && std::ranges::none_of(names, is_base)) {
    all.add(kBaseScenario);
    names.insert(names.begin(), kBaseScenario);
  }
  model.names_scenarios = !wanted;
  if (!wanted) return names;
  if (all.find(*wanted) == kNone) refuse_scenario(options, all);
  return {*wanted};
}

void describe_demand(const Table& demand, const Model& model) {
  std::vector<std::string> scenarios;
  NameIndex products;
  for (std::size_t i = 0; i < model.scenarios.size(); ++i) {
    scenarios.push_back(model.scenarios[i].name);
    for (const Demand& own : model.horizons[i].periods.front().demands)
      products.add(model.products[own.product]);
  }
  const Scenario& longest = *std::ranges::max_element(model.scenarios, {}, &Scenario::periods);
  demand.describe(
      (model.all_scenarios.size() > 0 ? span_of(scenarios, "scenario") + " of " : "") +
      span_of(products.list(), "product") +
      (longest.calendar ? " by " + longest.calendar->describe(longest.calendar->names()) : ""));
}

void read_purchase_problem(const Options& options, const MachineRows& machines, Model& model) {
  const auto shipping = options.choice<Shipping>("buy", {"min", "max"});
  model.buy = shipping;
  machines.read_prices(model);
  model.required = model.horizons;
  for (Horizon& horizon : model.required) require_demand(shipping, horizon);
}

void warn_of_idle_columns(const Table& demand, const Model& model) {
  if (model.allows_late && !model.names_periods)
    demand.warn("the column 'late' has no effect, since there is no later period");
  if (model.allows_late && model.names_periods && model.buy) {
    demand.warn(
        "--buy takes the cheapest machines that ship the demand by the last period, "
        "whatever the column 'late' says that waiting costs; leave it out to ship on time");
  }
  if (model.buy && model.sampling.count > 0) {
    demand.warn(
        "--buy meets the demand with the nominal hours, and --teep-spread only says how often "
        "the plan then fits");
  }
}

}  // namespace

Model read_model(Input& input, const Options& options) {
  Table routes_table = input.table("routes");
  const Table machines_table = input.table("machines");
  const Table demand = input.table("demand");
  Model model;
  model.sampling = read_sampling(options);
  const bool demand_names_scenarios = RowScopes(demand, model.all_scenarios).names_scenarios();
  MachineRows machines(machines_table, model);
  RouteRows routes(std::move(routes_table), model);
  const DemandRows demands(demand, options, model);
  require_memory(2.0 * sizeof(double) * model.sampling.count * model.machines.size(),
                 fmt::format("--samples {}", model.sampling.count));

  const bool has_base = !demand_names_scenarios && machines.scopes().has_rows_for_all() &&
                        routes.scopes().has_rows_for_all();
  const std::vector<std::string> names = scenarios_to_solve(options, demand, has_base, model);
  double all_periods = 0;
  for (const std::string& name : names) {
    constexpr double kBytesPerAlternative = 300;  // Nearly all of it is for the table of flows.
    Scenario& scenario = model.scenarios.emplace_back(Scenario{name});
    Horizon& horizon = model.horizons.emplace_back(demands.read(scenario));
    all_periods += scenario.periods();
    require_memory(kBytesPerAlternative * std::max(all_periods, static_cast<double>(names.size())) *
                       static_cast<double>(routes.alternatives() + model.machines.size()),
                   scenario.calendar ? "that many periods"
                                     : fmt::format("solving {} scenarios at once", names.size()));
    for (RowScopes* scopes : {&machines.scopes(), &routes.scopes()})
      scopes->enter(scenario, model.all_scenarios.find(name));
    machines.fill(scenario, horizon);
    routes.fill(scenario, horizon);
    horizon.condense();
  }
  machines.scopes().warn_of_unused_rows(demand);
  routes.scopes().warn_of_unused_rows(demand);
  routes.warn_of_gaps();
  describe_demand(demand, model);

  if (options.has("buy")) read_purchase_problem(options, machines, model);
  model.names_periods = demand.has("period");
  model.allows_late = demand.has("late");
  model.keeps_stock = model.buy || model.names_periods || machines_table.has("period") ||
                      demand.has("stock") || demand.has("min_stock");
  warn_of_idle_columns(demand, model);
  return model;
}

}  // namespace fabevo::capacity
