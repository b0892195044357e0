#include <algorithm>
#include <numeric>
#include <ranges>
#include <set>
#include <tuple>

#include "src/problems/capacity/tables.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "fabevo/error.hpp"
#include "host/support/memory.hpp"
#include "src/io/text.hpp"
#include "src/problems/common/reading.hpp"
#include "src/problems/common/routes.hpp"
#include "src/report/format.hpp"

namespace fabevo::capacity {
namespace {

constexpr double kWeeksPerMonth = 4.17;
constexpr u32 kMaxProducts = 100'000;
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
  table.describe(span_of(model.machines.list(), "machine type"));
}

/// The yield of an operation, on which the rows that give one must agree.
double yield_of(const Routes::Operation& operation, const Table& table,
                std::span<const double> yield) {
  std::optional<u32> given;
  for (const auto [machine, row] : operation.alternatives) {
    if (table.is_missing(row, "yield")) continue;
    if (given && yield[row] != yield[*given]) {
      table.fail(row, "yield",
                 fmt::format(
                     "this operation has a yield of {} in row {}, and has one for all its machines",
                     yield[*given], table.row_number(*given)));
    }
    given = row;
  }
  return given ? yield[*given] : 1;
}

/// The places of a product's operations in the order of their numbers, if all are numbers or have
/// one after the same word, as OP10 does. Otherwise in the order of the table.
std::vector<std::size_t> sequence_of(const std::vector<Routes::Operation>& operations) {
  std::vector<std::size_t> order(operations.size());
  std::iota(order.begin(), order.end(), 0);
  std::vector<double> numbers;
  std::set<std::string> words;
  for (const Routes::Operation& operation : operations) {
    const std::string_view name = operation.name;
    const std::size_t first = std::min(name.find_first_of("0123456789"), name.size());
    const auto number =
        parse_number(name.substr(first, name.find(' ', first) - first), DecimalMark::kPoint);
    if (!number) return order;
    numbers.push_back(*number);
    words.insert(fold(name.substr(0, first)));
  }
  if (words.size() == 1)
    std::ranges::stable_sort(order, {}, [&](std::size_t place) { return numbers[place]; });
  return order;
}

void add_yields(const std::vector<Routes::Operation>& operations, const Table& table,
                std::span<const double> yield, Factory& factory) {
  std::vector<double>& remaining = factory.remaining_yield;
  const std::size_t first = remaining.size();
  remaining.resize(first + operations.size());
  const std::vector<std::size_t> sequence = sequence_of(operations);
  double share = 1;
  for (const std::size_t place : std::views::reverse(sequence)) {
    const Routes::Operation& operation = operations[place];
    remaining[first + place] = share *= yield_of(operation, table, yield);
    if (!kShare.holds(share)) {
      table.fail(operation.alternatives.front().row, "yield",
                 "the yields from here on leave less than one unit in a million");
    }
  }
  if (share < 1 && !std::ranges::is_sorted(sequence)) {
    table.warn_once(
        Table::kOperationsByNumber,
        fmt::format("the yields were taken in the order of the operations' numbers, and not of the "
                    "rows, as for {}; "
                    "if the numbers are only codes, put a step's number and a blank before each",
                    quote(table.text(operations.front().alternatives.front().row, "product"))));
  }
}

[[noreturn]] void refuse_scenario(const Options& options, const NameIndex& names) {
  constexpr u32 kMaxListed = 12;
  options.fail(
      "scenario",
      fmt::format(
          "one of the demand table's, such as {}",
          fmt::join(std::span(names.list()).first(std::min(names.size(), kMaxListed)), ", ")));
}

}  // namespace

void read_routes(Table table, Model& model) {
  leave_out_unable(table, "product", "uph", true);
  const std::vector<double> uph = table.numbers("uph", {1e-9, 1e12});
  const std::vector<double> teep = table.numbers("teep", kShare, 1);
  const std::vector<double> yield = table.numbers("yield", kShare, 1);
  Routes steps = fabevo::read_routes(table, "product", model.machines);
  if (steps.jobs.size() > kMaxProducts)
    table.fail(fmt::format("there may be at most {} products", kMaxProducts));
  for (auto& operations : steps.operations) {
    if (table.has("yield")) add_yields(operations, table, yield, model.factory);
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

double demand_divisor(const Options& options) {
  return options.has("monthly") ? kWeeksPerMonth : 1;
}

DemandRows read_demand(const Table& table, const Options& options, Model& model) {
  const double divisor = demand_divisor(options);
  const std::vector<double> min = table.numbers("min", kAmount);
  const std::vector<double> max = table.numbers("max", kAmount);
  const std::vector<double> yield = table.numbers("yield", kShare, 1);
  const std::vector<double> value = table.numbers("value", {0, 1e12}, 1);
  const std::vector<double> holding = table.numbers("holding", {0, 1e12}, 0);
  const auto wanted = options.text("scenario");
  if (wanted && !table.has("scenario")) table.fail("--scenario needs a column named scenario");
  model.names_scenarios = table.has("scenario") && !wanted;
  DemandRows read;
  NameIndex& names = model.all_scenarios;
  std::map<std::tuple<u32, u32, std::string_view, std::string_view>, u32> seen;
  NameIndex products;
  for (u32 row = 0; row < table.rows(); ++row) {
    const std::string_view name = table.has("scenario") ? table.name(row, "scenario") : "";
    const u32 scenario = names.add(name);
    const u32 product = model.products.require(table, row, "product", "routes");
    if (min[row] > max[row])
      table.fail(row, "min", fmt::format("{} is above the max, {}", min[row], max[row]));
    read.demands.push_back(
        {product, min[row] / divisor, max[row] / divisor, yield[row], value[row], holding[row]});
    if (const auto [earlier, is_new] =
            seen.emplace(std::tuple(scenario, product, table.text(row, "period"),
                                    table.has("period") ? table.text(row, "year") : ""),
                         row);
        !is_new) {
      table.require_same(earlier->second, row, "product");
    } else if (!wanted || name == *wanted) {
      const u32 place = wanted ? 0 : scenario;
      if (place == model.scenarios.size()) model.scenarios.push_back({std::string(name), {}});
      read.rows.resize(model.scenarios.size());
      read.rows[place].push_back(row);
      products.add(model.products[product]);
    }
  }
  if (model.scenarios.empty()) refuse_scenario(options, names);
  const std::string scenarios =
      wanted ? span_of({&*wanted, 1}, "scenario") : span_of(names.list(), "scenario");
  table.describe((table.has("scenario") ? scenarios + " of " : "") +
                 span_of(products.list(), "product"));
  return read;
}

bool has_horizon(const Tables& tables, const Options& options) {
  return options.has("buy") || tables.demand.has("period") || tables.demand.has("stock") ||
         tables.machines.has("period");
}

Model read_model(Tables tables, const Options& options) {
  Model model;
  model.sampling = read_sampling(options);
  read_machines(tables.machines, model);
  read_routes(std::move(tables.routes), model);
  const auto [demands, rows] = read_demand(tables.demand, options, model);
  for (std::size_t scenario = 0; scenario < rows.size(); ++scenario) {
    for (const u32 row : rows[scenario]) model.scenarios[scenario].demands.push_back(demands[row]);
  }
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

}  // namespace fabevo::capacity
