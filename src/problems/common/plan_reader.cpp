#include "src/problems/common/plan_reader.hpp"

#include <fmt/core.h>

#include "src/io/text.hpp"

namespace fabevo {

u32 PlanReader::find(const NameIndex& names, u32 row, ColumnId column, std::string_view home) {
  if (!is_start()) return names.require(plan_, row, column, home);
  const std::string_view name = plan_.name(row, column);
  u32 number = names.find(unguarded(name));
  if (number == kNone) number = names.find(name);
  if (number == kNone) number = names.find_code(name, plan_);
  if (number == kNone)
    reject(row, column, fmt::format("{} is not in the {} table", quote(name), home));
  return number;
}

void PlanReader::reject(u32 row, ColumnId column, const std::string& cause) {
  if (!is_start()) plan_.fail(row, column, cause);
  if (dropped_rows_.empty())
    first_cause_ = fmt::format("in row {}, {}", plan_.row_number(row), cause);
  dropped_rows_.insert(row);
  dropped_.add(plan_.text(row, column));
}

void PlanReader::lacks(std::string_view name, const std::string& cause) {
  if (!is_start()) plan_.fail(cause);
  added_.add(name);
}

void PlanReader::finish() const {
  if (!dropped_rows_.empty() && dropped_rows_.size() == plan_.rows())
    plan_.fail("no row of this plan fits the input: " + first_cause_);
  if (dropped_.size() > 0) {
    plan_.warn("these no longer fit the input, and were dropped from the start: " +
               some_of(dropped_.list()));
  }
  if (added_.size() > 0) {
    plan_.warn("these are not in this plan, and were added to the start: " +
               some_of(added_.list()));
  }
}

}  // namespace fabevo
