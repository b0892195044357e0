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

Table::Evidence Table::evidence_in_table() const {
  if (table_evidence_) return *table_evidence_;
  Evidence all;
  for (u32 index = 0; index < width(); ++index) {
    if (spec_at(index) != nullptr && !spec_at(index)->is_numeric()) continue;
    const Evidence theirs = evidence_in(index);
    all.point |= theirs.point;
    all.comma |= theirs.comma;
  }
  return table_evidence_.emplace(all);
}

double Table::figure(u32 row, u32 index) const {
  const std::string_view cell = text(row, index);
  DecimalMark mark = DecimalMark::kPoint;
  if (has_mark(cell) && !is_plain(row, index)) {
    const Evidence all = evidence_in_table();
    mark = options_.decimal_mark.value_or(all.comma && !all.point ? DecimalMark::kComma : mark);
  }
  return parse_number(cell, mark).value_or(0);
}

/// Whether the likes of 9.000 stand beside the likes of 950, in a column or anywhere in a grid. A
/// program that writes three decimals would have written 950.000.
bool Table::mixes_thousands_points(u32 index) const {
  if (grid_mixes_points_) return *grid_mixes_points_;
  bool padded = false;
  bool bare = false;
  for (u32 place = is_grid() ? 1 : index; place < (is_grid() ? width() : index + 1); ++place) {
    if (spec_at(place) != nullptr && !spec_at(place)->is_numeric()) continue;
    for (u32 row = 0; row < rows(); ++row) {
      const std::string_view cell = text(row, place);
      padded |= !is_plain(row, place) && has_mark(cell) && cell.ends_with('0') && is_number(cell);
      bare |= is_digits(cell) && cell != "0";
    }
  }
  if (is_grid()) grid_mixes_points_ = padded && bare;
  return padded && bare;
}

/// A cell such as 120:30 in the unit of its column, if that is one of time.
std::optional<double> Table::time_in(u32 row, u32 index) const {
  const std::string_view cell = text(row, index);
  const auto seconds = parse_time(cell);
  if (!seconds) return std::nullopt;
  const ColumnSpec::Kind kind =
      spec_at(index) != nullptr ? spec_at(index)->kind : ColumnSpec::kNumber;
  if (kind == ColumnSpec::kHours) return *seconds / 3600;
  if (kind != ColumnSpec::kMinutes) {
    fail(
        row, index,
        fmt::format("expected a number, found the time {}; change the cell's format", quote(cell)));
  }
  if (std::ranges::count(cell, ':') == 1) {
    fail(row, index,
         fmt::format("the time {} could be hours and minutes, or minutes and seconds; write it as "
                     "H:MM:SS, or as a number of minutes",
                     quote(cell)));
  }
  return *seconds / 60;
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
  if (const Evidence all = evidence_in_table(); all.point != all.comma)
    return all.point ? DecimalMark::kPoint : DecimalMark::kComma;

  const std::string_view cell = text(row, index);
  const auto as_point = parse_number(cell, DecimalMark::kPoint);
  const auto as_comma = parse_number(cell, DecimalMark::kComma);
  if (!as_point || !as_comma) return DecimalMark::kPoint;
  // Where commas are decimal marks, files are not written with commas between the cells.
  const bool has_point = cell.find('.') != std::string_view::npos;
  const bool mixed = has_point && mixes_thousands_points(index);
  if (has_point && sheet_.delimiter() == ',' && !mixed) return DecimalMark::kPoint;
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
  if (has_point && sheet_.delimiter() != ';' && (!mixed || sheet_.delimiter() == ',')) {
    warn_once(kThousandsPoints,
              fmt::format("{} in row {} was read as {}; if it means {}, give --decimal comma",
                          quote(cell), row_number(row), *as_point, *as_comma));
    return DecimalMark::kPoint;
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
  check_formulas(index);
  const DecimalMark mark = decimal_mark(index, range);
  u32 missing = 0;
  for (u32 row = 0; row < rows(); ++row) {
    if (if_missing && is_missing(row, index)) {
      ++missing;
      continue;
    }
    const std::string_view cell = text(row, index);
    auto value = parse_number(cell, is_plain(row, index) ? DecimalMark::kPoint : mark);
    if (!value) value = time_in(row, index);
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
