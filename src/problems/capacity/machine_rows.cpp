#include "src/problems/capacity/machine_rows.hpp"

#include <fmt/core.h>

#include "host/milp/linear_model.hpp"
#include "src/io/text.hpp"
#include "src/problems/common/reading.hpp"

namespace fabevo::capacity {

MachineRows::MachineRows(const Table& table, Model& model)
    : table_(table),
      names_(model.machines),
      count_(table.numbers("count", {0, 1e9})),
      hours_(table.numbers("hours", {0, 1e9})),
      teep_(table.numbers("teep", {0, 1}, 1)),
      scopes_(table, model.all_scenarios) {
  for (u32 row = 0; row < table.rows(); ++row) {
    const u32 machine = model.machines.add(table.name(row, "machine"));
    rows_.resize(names_.size());
    rows_[machine].push_back(row);
  }
  table.describe(span_of(names_.list(), "machine type"));
}

/// A type that only other scenarios have has no machines, but may be bought.
MachineType MachineRows::type_in(const Scenario& scenario, u32 period, u32 machine) const {
  const std::vector<u32>& rows = rows_[machine];
  if (const u32 row = scopes_.pick(rows, period, "machine"); row != kNone)
    return {count_[row], hours_[row] * teep_[row]};
  if (std::ranges::none_of(rows, [&](u32 row) { return scopes_.is_in_scenario(row); }))
    return {0, hours_[rows.front()] * teep_[rows.front()]};
  table_.fail(fmt::format(
      "{} has no row {}{}; a row with an empty period holds for all", quote(names_[machine]),
      scenario.calendar ? "for the period " + quote(scenario.label(period))
                        : "without a period, and the demand has no periods",
      scopes_.names_scenarios() ? ", in scenario " + quote(scenario.name) : ""));
}

/// The first period in which a new machine works.
u32 MachineRows::arrival(const Scenario& scenario, u32 machine) const {
  u32 given = kNone;
  u32 first = 0;
  for (const u32 row : rows_[machine]) {
    if (!scopes_.is_in_scenario(row) || table_.text(row, "arrives").empty()) continue;
    const u32 period = scenario.calendar ? scenario.calendar->find(table_, row, "arrives") : kNone;
    if (period == kNone) {
      table_.fail(
          row, "arrives",
          fmt::format("{} is no period of the demand table; if a new machine would come too "
                      "late for all of them, set max_count to the count",
                      quote(table_.text(row, "arrives"))));
    }
    if (given != kNone && period != first) {
      table_.fail(row, "arrives",
                  fmt::format("{} has {} in row {}, and can have only one", quote(names_[machine]),
                              quote(table_.text(given, "arrives")), table_.row_number(given)));
    }
    given = row;
    first = period;
  }
  return first;
}

void MachineRows::fill(const Scenario& scenario, Horizon& horizon) const {
  for (u32 machine = 0; machine < names_.size(); ++machine) {
    const u32 first = arrival(scenario, machine);
    for (u32 period = 0; period < horizon.periods.size(); ++period) {
      horizon.periods[period]
          .machines.emplace_back(type_in(scenario, period, machine))
          .has_arrived = period >= first;
    }
  }
}

/// Per machine type: the number in a column, on which its rows that give one must agree.
std::vector<double> MachineRows::per_type(const char* column, const Range& range) const {
  const std::vector<double> given = table_.numbers(column, range, kNotGiven);
  std::vector<double> values(names_.size(), kNotGiven);
  for (u32 machine = 0; double& value : values) {
    for (const u32 row : rows_[machine]) {
      if (given[row] == kNotGiven) continue;
      if (value != kNotGiven && value != given[row]) {
        table_.fail(row, column,
                    fmt::format("{} has {} in another row, and can have only one",
                                quote(names_[machine]), value));
      }
      value = given[row];
    }
    ++machine;
  }
  return values;
}

void MachineRows::read_prices(Model& model) const {
  model.price = per_type("price", {0, 1e12});
  if (const auto without_price = std::ranges::count(model.price, kNotGiven);
      without_price > 0 && table_.has("price")) {
    table_.warn(
        fmt::format("machine types with no price were given a price of 1: {}", without_price));
  }
  std::ranges::replace(model.price, kNotGiven, 1.0);
  const std::vector<double> max_count = per_type("max_count", {0, 1e9});
  model.most_bought.assign(max_count.size(), milp::kInfinity);
  for (const Horizon& horizon : model.horizons) {
    for (const Horizon::Period& period : horizon.periods) {
      for (std::size_t m = 0; m < max_count.size(); ++m) {
        if (max_count[m] == kNotGiven) continue;
        if (max_count[m] < period.machines[m].count) {
          table_.fail(fmt::format("{} has a count above its max_count", quote(names_[m])));
        }
        model.most_bought[m] =
            std::min(model.most_bought[m], std::floor(max_count[m] - period.machines[m].count));
      }
    }
  }
}

}  // namespace fabevo::capacity
