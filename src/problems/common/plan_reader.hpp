#pragma once

#include "src/io/table/name_index.hpp"

namespace fabevo {

/// What a plan is read for.
enum class PlanUse : std::uint8_t {
  kEvaluate,  ///< It must fit the input in every row.
  kStart,  ///< It may be last week's: what no longer applies is dropped, and what is new is added.
};

/// Matches the rows of a plan to the input.
class PlanReader {
 public:
  /// The table must outlive this.
  PlanReader(const Table& plan, PlanUse use) : plan_(plan), use_(use) {}

  [[nodiscard]] const Table& table() const { return plan_; }
  [[nodiscard]] bool is_start() const { return use_ == PlanUse::kStart; }

  /// The number of the name in a cell, which should be in the table called `home`. If it is not,
  /// this rejects the row and returns kNone.
  u32 find(const NameIndex& names, u32 row, ColumnId column, std::string_view home);

  /// Refuses a row that does not fit the input or, in a start, drops it.
  void reject(u32 row, ColumnId column, const std::string& cause);

  /// Refuses a plan that lacks something or, in a start, notes that the caller adds it.
  void lacks(std::string_view name, const std::string& cause);

  /// Warns of what was dropped and added. Throws InputError if no row at all was of use.
  void finish() const;

 private:
  const Table& plan_;
  PlanUse use_;
  std::set<u32> dropped_rows_;
  NameIndex dropped_;
  NameIndex added_;
  std::string first_cause_;
};

}  // namespace fabevo
