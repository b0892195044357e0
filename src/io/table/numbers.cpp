// Reading a Table's columns as numbers, which means deciding what 1,234 and 1.234 are.
#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "src/io/table/table.hpp"
#include "src/io/text.hpp"

namespace fabevo {
namespace {

bool has_mark(std::string_view cell) {
  return std::ranges::any_of(cell, [](char c) { return c == '.' || c == ','; });
}

}  // namespace

bool Table::is_missing(u32 row, ColumnId column) const {
  constexpr std::array<std::string_view, 11> kMissing{"",    "-",   "NA",   "N/A",  "#N/A", "na",
                                                      "n/a", "NaN", "null", "NULL", "None"};
  const std::string_view cell = text(row, column);
  if (!cell.empty() && cell.front() >= '0' && cell.front() <= '9') return false;
  return std::ranges::find(kMissing, cell) != kMissing.end();
}

Table::Evidence Table::evidence_in(u32 index) const {
  Evidence evidence;
  for (const u32 row : rows_) {
    const std::string_view cell = sheet_.cell(row, index);
    if (!has_mark(cell) || sheet_.is_plain(row, index)) continue;
    const bool point = parse_number(cell, DecimalMark::kPoint).has_value();
    const bool comma = parse_number(cell, DecimalMark::kComma).has_value();
    evidence.point |= point && !comma;
    evidence.comma |= comma && !point;
  }
  return evidence;
}

/// Decides the decimal mark from the column's own cells, then from the table's other numbers, then
/// from what the column may hold.
DecimalMark Table::decimal_mark(u32 index, const Range& range) const {
  if (options_.decimal_mark) return *options_.decimal_mark;
  u32 row = 0;
  while (row < rows() && (!has_mark(text(row, index)) || sheet_.is_plain(rows_[row], index))) ++row;
  if (row == rows()) return DecimalMark::kPoint;

  const Evidence own = evidence_in(index);
  if (own.point || own.comma) return own.point ? DecimalMark::kPoint : DecimalMark::kComma;
  if (!table_evidence_) {
    table_evidence_ = Evidence();
    for (u32 other = 0; other < width(); ++other) {
      const auto known = std::ranges::find(indices_, other) - indices_.begin();
      if (known < std::ssize(indices_) && spec_.columns[known].kind == ColumnSpec::kText) continue;
      const Evidence theirs = evidence_in(other);
      table_evidence_->point |= theirs.point;
      table_evidence_->comma |= theirs.comma;
    }
  }
  if (table_evidence_->point != table_evidence_->comma) {
    return table_evidence_->point ? DecimalMark::kPoint : DecimalMark::kComma;
  }

  const std::string_view cell = text(row, index);
  const auto as_point = parse_number(cell, DecimalMark::kPoint);
  const auto as_comma = parse_number(cell, DecimalMark::kComma);
  if (!as_point || !as_comma) return DecimalMark::kPoint;
  // Where commas are decimal marks, files are written with semicolons.
  if (cell.find('.') != std::string_view::npos && sheet_.delimiter() != ';')
    return DecimalMark::kPoint;
  const auto all_hold = [&](DecimalMark mark) {
    return std::ranges::all_of(rows_, [&](u32 other) {
      const auto value = parse_number(sheet_.cell(other, index), mark);
      return !value || range.holds(*value);
    });
  };
  const bool point_holds = all_hold(DecimalMark::kPoint);
  if (point_holds != all_hold(DecimalMark::kComma)) {
    return point_holds ? DecimalMark::kPoint : DecimalMark::kComma;
  }
  fail(row, index,
       fmt::format("{} could be {} or {}; give --decimal point or --decimal comma", quote(cell),
                   *as_point, *as_comma));
}

std::vector<double> Table::numbers(ColumnId column, const Range& range,
                                   std::optional<double> if_missing) const {
  const u32 index = column_index(column);
  std::vector<double> values(rows(), if_missing.value_or(0));
  if (index == kNone) return values;
  const DecimalMark mark = decimal_mark(index, range);
  u32 missing = 0;
  for (u32 row = 0; row < rows(); ++row) {
    if (if_missing && is_missing(row, index)) {
      ++missing;
      continue;
    }
    const std::string_view cell = text(row, index);
    const auto value =
        parse_number(cell, sheet_.is_plain(rows_[row], index) ? DecimalMark::kPoint : mark);
    if (value && range.holds(*value)) {
      values[row] = *value;
      continue;
    }
    const bool point = mark == DecimalMark::kPoint;
    const auto other_way = parse_number(cell, point ? DecimalMark::kComma : DecimalMark::kPoint);
    const std::string hint =
        other_way && range.holds(*other_way)
            ? fmt::format("; the decimal mark is taken to be a {}, which --decimal can change",
                          point ? "point" : "comma")
            : "";
    fail(row, index,
         fmt::format("expected {}, found {}{}", range.describe(),
                     cell.empty() ? "an empty cell" : quote(cell), hint));
  }
  if (missing > 0 && !column.name.empty() && if_missing && range.holds(*if_missing)) {
    warn(fmt::format("empty or NA cells in column {} were taken as {}: {}", quote(header(index)),
                     *if_missing, missing));
  }
  return values;
}

}  // namespace fabevo
