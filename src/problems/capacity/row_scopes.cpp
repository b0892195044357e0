#include "src/problems/capacity/row_scopes.hpp"

#include <fmt/core.h>

#include <array>
#include <set>

#include "src/io/text.hpp"

namespace fabevo::capacity {
namespace {

/// The period of a row that holds in none of a scenario's periods. kNone stands for all of them.
constexpr u32 kNoPeriod = kNone - 1;

/// The ranks of rows, by what they name.
enum Rank : std::uint8_t { kElsewhere, kForAll, kForPeriod, kForScenario, kForBoth };

}  // namespace

RowScopes::RowScopes(const Table& table, NameIndex& scenarios)
    : table_(table), is_unused_(table.rows()), is_used_(table.rows()) {
  const u32 index = table.column_index("scenario");
  for (u32 row = 0; row < table.rows(); ++row) {
    scenario_of_.push_back(table.text(row, index).empty() ? kNone
                                                          : scenarios.add(table.name(row, index)));
  }
}

void RowScopes::enter(const Scenario& scenario, u32 number) {
  scenario_ = number;
  is_named_.assign(scenario.periods(), false);
  period_of_.assign(table_.rows(), kNone);
  const u32 index = table_.column_index("period");
  for (u32 row = 0; row < table_.rows(); ++row) {
    if (table_.text(row, index).empty() || !is_in_scenario(row)) continue;
    const u32 period = scenario.calendar ? scenario.calendar->find(table_, row, index) : kNone;
    period_of_[row] = period == kNone ? kNoPeriod : period;
    (period == kNone ? is_unused_ : is_used_)[row] = true;
    if (period != kNone) is_named_[period] = true;
  }
}

u32 RowScopes::rank(u32 row, u32 period) const {
  const bool names_period = period_of_[row] != kNone;
  if (!is_in_scenario(row) || (names_period && period_of_[row] != period)) return kElsewhere;
  if (scenario_of_[row] == kNone) return names_period ? kForPeriod : kForAll;
  return names_period ? kForBoth : kForScenario;
}

u32 RowScopes::pick(std::span<const u32> rows, u32 period, const char* key) const {
  std::array<u32, kForBoth + 1> by_rank{kNone, kNone, kNone, kNone, kNone};
  u32 best = kElsewhere;
  for (const u32 row : rows) {
    const u32 own = rank(row, period);
    if (own == kElsewhere) continue;
    if (by_rank.at(own) == kNone) by_rank.at(own) = row;
    if (by_rank.at(own) != row && repeats_.insert(row).second)
      table_.require_same(by_rank.at(own), row, key);
    best = std::max(best, own);
  }
  if (best == kForScenario && by_rank[kForPeriod] != kNone) {
    table_.warn_once(
        Table::kScenarioOverPeriod,
        fmt::format(
            "a row for a scenario takes the place of one for a period, as row {} does of row "
            "{}; to keep the period apart in that scenario, add a row that names both",
            table_.row_number(by_rank[kForScenario]), table_.row_number(by_rank[kForPeriod])));
  }
  return by_rank.at(best);
}

void RowScopes::warn_of_unused_rows(const Table& demand) const {
  if (std::ranges::count(is_unused_, true) == 0) return;
  std::set<std::string_view> periods;
  for (u32 row = 0; row < demand.rows(); ++row) periods.insert(demand.text(row, "period"));
  NameIndex unknown;
  for (u32 row = 0; row < table_.rows(); ++row) {
    const std::string_view period = table_.text(row, "period");
    const bool is_for_another =
        scenario_of_[row] == kNone && !demand.has("year") && periods.contains(period);
    if (is_unused_[row] && !is_used_[row] && !is_for_another) unknown.add(period);
  }
  if (unknown.size() > 0) {
    table_.warn(
        "each of these names no period of the demand table, or several, so its rows were not "
        "used: " +
        some_of(unknown.list()));
  }
}

}  // namespace fabevo::capacity
