// Reading a Table's columns as numbers, which means deciding what 1,234 and 1.234 are.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <ranges>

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

std::string_view Table::digits(u32 row, u32 index) const {
  const ColumnSpec* column = spec_at(index);
  const std::string_view cell = text(row, index);
  return column != nullptr && column->kind == ColumnSpec::kNumber ? split_off_currency(cell).number
                                                                  : cell;
}

Table::Evidence Table::evidence_in(std::span<const u32> indices) const {
  Evidence evidence;
  for (const u32 index : indices) {
    for (u32 row = 0; row < rows(); ++row) {
      if (!has_mark(text(row, index)) || is_plain(row, index)) continue;
      const bool point = parse_number(digits(row, index), DecimalMark::kPoint).has_value();
      const bool comma = parse_number(digits(row, index), DecimalMark::kComma).has_value();
      evidence.point |= point && !comma;
      evidence.comma |= comma && !point;
    }
  }
  return evidence;
}

Table::Evidence Table::evidence_in_figures() const {
  if (!figures_evidence_) figures_evidence_ = evidence_in(figures_);
  return *figures_evidence_;
}

double Table::figure(u32 row, u32 index) const {
  const std::string_view cell = text(row, index);
  DecimalMark mark = DecimalMark::kPoint;
  if (has_mark(cell) && !is_plain(row, index)) {
    const Evidence all = evidence_in_figures();
    mark = options_.decimal_mark.value_or(all.comma && !all.point ? DecimalMark::kComma : mark);
  }
  return parse_number(cell, mark).value_or(0);
}

/// Whether the likes of 9.000 stand beside the likes of 950, in a column or anywhere in a grid. A
/// program that writes three decimals would have written 950.000.
bool Table::mixes_thousands_points(const u32 index) const {
  if (grid_mixes_points_) return *grid_mixes_points_;
  bool padded = false;
  bool bare = false;
  for (const u32 place : is_grid() ? std::span(figures_) : std::span(&index, 1)) {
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

/// Decides the decimal mark from the column's own cells, then from the table's other figures.
DecimalMark Table::decimal_mark(const u32 index, const Range& range) const {
  if (options_.decimal_mark) return *options_.decimal_mark;
  u32 row = 0;
  while (row < rows() && (!has_mark(text(row, index)) || is_plain(row, index))) ++row;
  if (row == rows()) return DecimalMark::kPoint;

  const Evidence own = evidence_in({&index, 1});
  if (own.point || own.comma) return own.point ? DecimalMark::kPoint : DecimalMark::kComma;
  if (const Evidence all = evidence_in_figures(); all.point != all.comma)
    return all.point ? DecimalMark::kPoint : DecimalMark::kComma;
  return is_number(digits(row, index)) ? likelier_mark(row, index, range) : DecimalMark::kPoint;
}

/// The one mark under which a column keeps within its range, if there is just one.
std::optional<DecimalMark> Table::mark_within(u32 index, const Range& range) const {
  const auto all_hold = [&](DecimalMark mark) {
    return std::ranges::all_of(std::views::iota(0U, rows()), [&](u32 row) {
      const auto value = parse_number(digits(row, index), mark);
      return !value || range.holds(*value);
    });
  };
  const bool point_holds = all_hold(DecimalMark::kPoint);
  if (point_holds == all_hold(DecimalMark::kComma)) return std::nullopt;
  return point_holds ? DecimalMark::kPoint : DecimalMark::kComma;
}

/// Decides for a cell that could be read either way: by what its column may hold, and then by the
/// kind of file. Where commas are decimal marks, files are not written with commas between cells.
DecimalMark Table::likelier_mark(u32 row, u32 index, const Range& range) const {
  const std::string_view cell = digits(row, index);
  const bool has_point = cell.find('.') != std::string_view::npos;
  const bool has_commas_between = sheet_.delimiter() == ',';
  const bool mixed = has_point && mixes_thousands_points(index);
  if (has_point && has_commas_between && !mixed) return DecimalMark::kPoint;
  if (const auto mark = mark_within(index, range)) return *mark;

  const double as_point = parse_number(cell, DecimalMark::kPoint).value_or(0);
  const double as_comma = parse_number(cell, DecimalMark::kComma).value_or(0);
  const bool is_point = has_commas_between || (has_point && sheet_.delimiter() != ';' && !mixed);
  if (!is_point && !has_unused_decimal_commas()) {
    fail(row, index,
         fmt::format("{} could be {} or {}; give --decimal point or --decimal comma", quote(cell),
                     as_point, as_comma));
  }
  warn_once(kOpenDecimalMark,
            fmt::format("{} in row {} was read as {}; if it means {}, give --decimal {}",
                        quote(cell), row_number(row), is_point ? as_point : as_comma,
                        is_point ? as_comma : as_point, is_point ? "comma" : "point"));
  return is_point ? DecimalMark::kPoint : DecimalMark::kComma;
}

/// Columns that are not used say nothing for a point, which codes such as 4711.01 have too.
bool Table::has_unused_decimal_commas() const {
  std::vector<u32> unused;
  for (u32 index = 0; index < width(); ++index) {
    if (std::ranges::count(use_->ignored, header(index)) != 0) unused.push_back(index);
  }
  return evidence_in(unused).comma;
}

/// Whether a column's plain numbers are percentages. Under a header such as "Load %", 40 is
/// one, but 0.4 is a share that a spreadsheet shows as 40%.
bool Table::is_in_percent(u32 index) const {
  constexpr double kLargestShare = 2;
  if (spec_at(index) == nullptr || spec_at(index)->kind != ColumnSpec::kShare ||
      header(index).find('%') == std::string_view::npos)
    return false;
  return std::ranges::any_of(std::views::iota(0U, rows()), [&](u32 row) {
    return !text(row, index).ends_with('%') && figure(row, index) > kLargestShare;
  });
}

void Table::warn_of_mixed_currencies(u32 index) const {
  std::string_view first;
  for (u32 row = 0; row < rows(); ++row) {
    const std::string_view currency = split_off_currency(text(row, index)).currency;
    if (first.empty()) first = currency;
    if (currency.empty() || currency == first) continue;
    return warn(fmt::format("column {} has both {} and {}, and neither was converted",
                            quote(header(index)), first, currency));
  }
}

void Table::refuse_number(u32 row, u32 index, DecimalMark mark, const Range& range) const {
  const std::string_view cell = text(row, index);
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

std::vector<double> Table::numbers(ColumnId column, const Range& range,
                                   std::optional<double> if_missing) const {
  const u32 index = column_index(column);
  std::vector<double> values(rows(), if_missing.value_or(0));
  if (index == kNone) return values;
  check_cells(index);
  warn_of_mixed_currencies(index);
  const DecimalMark mark = decimal_mark(index, range);
  const bool in_percent = is_in_percent(index);
  u32 missing = 0;
  for (u32 row = 0; row < rows(); ++row) {
    if (if_missing && is_missing(row, index)) {
      ++missing;
      continue;
    }
    const std::string_view cell = digits(row, index);
    const DecimalMark own = is_plain(row, index) ? DecimalMark::kPoint : mark;
    auto value = in_percent && !cell.ends_with('%') ? parse_number(std::string(cell) + '%', own)
                                                    : parse_number(cell, own);
    if (!value) value = time_in(row, index);
    if (!value || !range.holds(*value)) refuse_number(row, index, mark, range);
    values[row] = *value;
  }
  if (missing > 0 && !column.name.empty() && if_missing && range.holds(*if_missing)) {
    warn(fmt::format("empty or NA cells in column {} were taken as {}: {}", quote(header(index)),
                     *if_missing, missing));
  }
  return values;
}

}  // namespace fabevo
