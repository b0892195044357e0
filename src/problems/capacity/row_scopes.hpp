#pragma once

#include <algorithm>
#include <set>
#include "src/problems/capacity/model.hpp"

namespace fabevo::capacity {

/// The scenario and the period that each row of a table is for. An empty cell holds for all. Of the
/// rows about one thing, the one that names both comes first, then one that names the scenario,
/// then one that names the period.
class RowScopes {
 public:
  /// Adds the table's scenarios to `scenarios`. The table must outlive this.
  RowScopes(const Table& table, NameIndex& scenarios);

  [[nodiscard]] bool names_scenarios() const {
    return std::ranges::count(scenario_of_, kNone) < std::ssize(scenario_of_);
  }
  [[nodiscard]] bool has_rows_for_all() const {
    return std::ranges::count(scenario_of_, kNone) > 0;
  }

  /// Moves on to a scenario, which has this number among all.
  void enter(const Scenario& scenario, u32 number);

  /// Whether a row is for the scenario in hand, in some period or none.
  [[nodiscard]] bool is_in_scenario(u32 row) const {
    return scenario_of_[row] == kNone || scenario_of_[row] == scenario_;
  }

  /// Whether some row is for just this period of the scenario in hand.
  [[nodiscard]] bool names(u32 period) const { return is_named_[period]; }

  /// How far a row is meant for a period of the scenario in hand. Zero if it does not hold there.
  [[nodiscard]] u32 rank(u32 row, u32 period) const;

  /// Of rows about one thing, which `key` names, the one that holds in a period, or kNone.
  [[nodiscard]] u32 pick(std::span<const u32> rows, u32 period, const char* key) const;

  /// A row for a period of a scenario that is not solved is no cause.
  void warn_of_unused_rows(const Table& demand) const;

 private:
  const Table& table_;
  std::vector<u32> scenario_of_;  // These four are per row.
  std::vector<u32> period_of_;    // In the scenario in hand.
  std::vector<bool> is_unused_;   // Whether it was for a scenario that is solved, but no period.
  std::vector<bool> is_used_;
  std::vector<bool> is_named_;
  u32 scenario_ = kNone;
  mutable std::set<u32> repeats_;  // The rows that have been found to repeat another.
};

}  // namespace fabevo::capacity
