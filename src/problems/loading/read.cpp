#include "src/problems/loading/tables.hpp"

#include <fmt/core.h>

#include "fabevo/error.hpp"
#include "host/problems/loading/solve.hpp"
#include "src/io/text.hpp"
#include "src/problems/common/reading.hpp"
#include "src/problems/common/routes.hpp"

namespace fabevo::loading {
namespace {

constexpr Range kAmount{0, 1e9};
constexpr Range kSlots = Range::count(0, 1e9);

void read_weights(const Options& options, Plant& plant) {
  const auto text = options.text("weights");
  if (!text) return;
  std::vector<double> weights;
  for (const std::string_view piece : split(*text, ","))
    weights.push_back(parse_number(piece, DecimalMark::kPoint).value_or(-1));
  constexpr double kMinSum = 1e-9;
  if (weights.size() != 2 || !kAmount.holds(weights[0]) || !kAmount.holds(weights[1]) ||
      weights[0] + weights[1] < kMinSum) {
    options.fail("weights", "two numbers from 0 to 1e9, not both zero, as in 1,1");
  }
  plant.balance_weight = weights[0];
  plant.throughput_weight = weights[1];
}

void read_machines(const Table& table, Model& model) {
  const std::vector<double> minutes = table.numbers("minutes", kAmount);
  const std::vector<double> slots = table.numbers("slots", kSlots);
  for (const u32 row : list_once(table, "machine", model.machines))
    model.plant.machines.push_back({minutes[row], static_cast<u32>(slots[row])});
  table.describe(span_of(model.machines.list(), "machine"));
  if (std::ranges::max(minutes) == 0)
    table.fail("no machine has any minutes, and COF divides by their sum");
}

/// A row of a part that fills a column, or else its first. Rows that fill it must agree.
u32 row_that_gives(const Table& table, const std::vector<Routes::Operation>& operations,
                   const char* column, const auto& values) {
  const u32 index = table.column_index(column);
  u32 given = operations.front().alternatives.front().row;
  for (const Routes::Operation& operation : operations) {
    for (const auto [machine, row] : operation.alternatives) {
      if (index == kNone || table.is_missing(row, index)) continue;
      if (table.is_missing(given, index)) given = row;
      if (values[row] != values[given]) {
        table.fail(row, index,
                   fmt::format("{} has {} in row {}", quote(table.text(row, "part")),
                               quote(table.text(given, index)), table.row_number(given)));
      }
    }
  }
  return given;
}

void read_parts(const Table& table, const std::vector<u32>& tool_lists, Model& model) {
  const std::vector<double> batch = table.numbers("batch", kAmount);
  const std::vector<double> minutes = table.numbers("minutes", kAmount);
  const std::vector<double> slots = table.numbers("slots", kSlots);
  if (std::ranges::max(batch) == 0) table.fail("every batch is zero, and COF divides by their sum");
  constexpr double kNotGiven = -1;
  const bool by_value = model.plant.objective == Objective::kThroughput;
  const std::vector<double> value = by_value ? table.numbers("value", {0, 1e12}, kNotGiven)
                                             : std::vector(table.rows(), kNotGiven);
  if (!by_value && table.has("value"))
    table.warn("the column value was not used: it counts only under --objective throughput");
  const std::vector<bool> required = table.flags("required", false);
  Routes steps = read_routes(table, "part", model.machines);
  Plant& plant = model.plant;
  for (auto& operations : steps.operations) {
    const u32 first_row = operations.front().alternatives.front().row;
    const u32 value_row = row_that_gives(table, operations, "value", value);
    plant.value.push_back(value[value_row] == kNotGiven ? batch[first_row] : value[value_row]);
    plant.required.push_back(required[row_that_gives(table, operations, "required", required)]);
    for (Routes::Operation& operation : operations) {
      for (const auto [machine, row] : operation.alternatives) {
        if (batch[row] != batch[first_row]) {
          table.fail(row, "batch",
                     fmt::format("{} has a batch of {} in row {}", quote(table.text(row, "part")),
                                 batch[first_row], table.row_number(first_row)));
        }
        plant.alternatives.push_back(
            {machine, minutes[row], static_cast<u32>(slots[row]), tool_lists[row]});
      }
      plant.end_operation();
      model.operations.push_back(std::move(operation.name));
    }
    plant.end_part(batch[first_row]);
  }
  if (plant.alternatives.size() > kMaxAlternatives)
    table.fail(fmt::format("there may be at most {} alternatives", kMaxAlternatives));
  if (std::ranges::max(plant.value) == 0)
    table.fail("every value is zero, so there is nothing to gain");
  model.parts = std::move(steps.jobs);
}

}  // namespace

Model read_model(Input& input, const Options& options) {
  Model model;
  model.plant.overtime = options.choice<Overtime>("overtime", {"none", "pooled", "penalized"});
  model.plant.objective = options.choice<Objective>("objective", {"cof", "throughput"});
  if (model.plant.objective == Objective::kThroughput &&
      (model.plant.overtime != Overtime::kForbidden || options.has("weights")))
    throw InputError("--objective throughput takes neither --weights nor any --overtime but none");
  read_weights(options, model.plant);
  Table parts = input.table("parts");
  parts.leave_out(find_unable(parts, "part", "minutes", false));
  read_machines(input.table("machines"), model);
  read_parts(parts, read_tools(parts, input.find("tools"), model), model);
  return model;
}

}  // namespace fabevo::loading
