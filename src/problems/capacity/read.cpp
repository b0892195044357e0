#include <algorithm>

#include "src/problems/capacity/tables.hpp"

#include <fmt/format.h>

#include "fabevo/error.hpp"
#include "host/support/memory.hpp"
#include "src/io/text.hpp"
#include "src/problems/common/routes.hpp"

namespace fabevo::capacity {
namespace {

constexpr double kWeeksPerMonth = 4.17;
constexpr u32 kMaxProducts = 100'000;
constexpr Range kAmount{0, 1e15};
constexpr Range kShare{1e-6, 1};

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

void read_machines(const Table& table, Model& model) {
  const std::vector<double> count = table.numbers("count", {0, 1e9});
  const std::vector<double> hours = table.numbers("hours", {0, 1e9});
  const std::vector<double> teep = table.numbers("teep", {0, 1}, 1);
  for (const u32 row : list_once(table, "machine", model.machines)) {
    model.factory.machines.push_back(
        {count[row], model.hours_per_machine.emplace_back(hours[row] * teep[row])});
  }
}

void read_routes(const Table& table, Model& model) {
  const std::vector<double> uph = table.numbers("uph", {1e-9, 1e12});
  const std::vector<double> teep = table.numbers("teep", kShare, 1);
  Routes steps = read_routes(table, "product", model.machines);
  if (steps.jobs.size() > kMaxProducts)
    table.fail(fmt::format("there may be at most {} products", kMaxProducts));
  for (auto& operations : steps.operations) {
    for (Routes::Operation& operation : operations) {
      for (const auto [machine, row] : operation.alternatives)
        model.factory.alternatives.push_back({machine, 1 / (uph[row] * teep[row])});
      model.factory.end_operation();
      model.operations.push_back(std::move(operation.name));
    }
    model.factory.end_product();
  }
  model.products = std::move(steps.jobs);
}

void read_demand(const Table& table, const Options& options, Model& model) {
  const double divisor = options.has("monthly") ? kWeeksPerMonth : 1;
  const std::vector<double> min = table.numbers("min", kAmount);
  const std::vector<double> max = table.numbers("max", kAmount);
  const std::vector<double> yield = table.numbers("yield", kShare, 1);
  const std::vector<double> value = table.numbers("value", {0, 1e12}, 1);
  NameIndex names;
  std::map<std::pair<u32, u32>, u32> rows;
  for (u32 row = 0; row < table.rows(); ++row) {
    const std::string_view name = table.has("scenario") ? table.name(row, "scenario") : "";
    const u32 scenario = names.add(name);
    if (scenario == model.scenarios.size()) model.scenarios.push_back({std::string(name), {}});
    const u32 product = model.products.require(table, row, "product", "routes");
    if (min[row] > max[row])
      table.fail(row, "min", fmt::format("{} is above the max, {}", min[row], max[row]));
    if (const auto [earlier, is_new] = rows.emplace(std::pair(scenario, product), row); !is_new) {
      table.require_same(earlier->second, row, "product");
      continue;
    }
    model.scenarios[scenario].demands.push_back(
        {product, min[row] / divisor, max[row] / divisor, yield[row], value[row]});
  }

  const auto wanted = options.text("scenario");
  model.names_scenarios = table.has("scenario") && !wanted;
  if (!wanted) return;
  if (!table.has("scenario")) table.fail("--scenario needs a column named scenario");
  std::erase_if(model.scenarios,
                [&](const Scenario& scenario) { return scenario.name != *wanted; });
  constexpr std::size_t kMaxListed = 12;
  const auto listed =
      std::span(names.list()).first(std::min<std::size_t>(names.size(), kMaxListed));
  if (model.scenarios.empty()) {
    options.fail("scenario",
                 fmt::format("one of the demand table's, such as {}", fmt::join(listed, ", ")));
  }
}

}  // namespace

Model read_model(Input& input, const Options& options) {
  Model model;
  model.sampling = read_sampling(options);
  Table routes = input.table("routes");
  leave_out_unable(routes, "product", "uph", true);
  read_machines(input.table("machines"), model);
  read_routes(routes, model);
  read_demand(input.table("demand"), options, model);
  constexpr double kBytesPerAlternative = 300;  // Nearly all of it is for the table of flows.
  require_memory(kBytesPerAlternative * static_cast<double>(model.factory.alternatives.size() *
                                                            model.scenarios.size()),
                 fmt::format("solving {} scenarios at once", model.scenarios.size()));
  require_memory(2.0 * sizeof(double) * model.sampling.count * model.machines.size(),
                 fmt::format("--samples {}", model.sampling.count));
  for (Scenario& scenario : model.scenarios)
    scenario.condensed = condense(model.factory, scenario.demands);
  return model;
}

std::vector<double> read_plan(const Model& model, const Scenario& scenario, const Table& plan) {
  const std::vector<double> given = plan.numbers("quantity", kAmount);
  std::vector<u32> row_of(model.products.size(), kNone);
  bool found = false;
  for (u32 row = 0; row < plan.rows(); ++row) {
    const std::string_view name = plan.text(row, "scenario");
    if (!name.empty() && !scenario.name.empty() && name != scenario.name &&
        unguarded(name) != scenario.name)
      continue;
    found = true;
    u32& earlier = row_of[model.products.require(plan, row, "product", "routes")];
    if (earlier != kNone) plan.require_same(earlier, row, "product");
    earlier = row;
  }
  if (!found && plan.rows() > 0)
    plan.fail(fmt::format("no row is for scenario {}; --scenario picks one", quote(scenario.name)));
  std::vector<double> quantity;
  for (const Demand& demand : scenario.demands) {
    const u32 row = std::exchange(row_of[demand.product], kNone);
    quantity.push_back(row == kNone ? 0 : given[row]);
  }
  for (const u32 row : row_of) {
    if (row != kNone && given[row] > 0) {
      plan.fail(row, "product",
                fmt::format("there is no demand for {}", quote(plan.text(row, "product"))));
    }
  }
  return quantity;
}

}  // namespace fabevo::capacity
