#include "src/io/table/columns.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <utility>

#include "fabevo/error.hpp"
#include "src/io/text.hpp"

namespace fabevo {
namespace {

std::string mapping_hint(std::string_view name, const std::optional<std::string>& alias) {
  return alias ? fmt::format("if {} is meant, give --column \"{}={}\"", quote(*alias), name,
                             printable(*alias))
               : fmt::format("--column {}=HEADER says which column holds it", name);
}

bool is_empty_column(const Sheet& sheet, std::span<const u32> rows, u32 place) {
  return !rows.empty() &&
         std::ranges::all_of(rows, [&](u32 row) { return sheet.cell(row, place).empty(); });
}

}  // namespace

std::vector<u32> map_columns(const Sheet& sheet, const Header& header, const TableSpec& spec,
                             const ReadOptions& options) {
  const u32 row = sheet.number(header.first_row);
  std::vector<u32> places;
  std::vector<std::string> unused = header.titles;
  for (const ColumnSpec& column : spec.columns) {
    const std::vector<u32> found = places_of(column, header.titles, options);
    if (found.size() > 1) {
      throw InputError(fmt::format("{}: row {} has {} in both column {} and column {}",
                                   sheet.source(), row, quote(column.name), found[0] + 1,
                                   found[1] + 1));
    }
    places.push_back(found.empty() ? kNone : found.front());
    if (!found.empty()) unused[found.front()].clear();
  }
  for (std::size_t c = 0; c < places.size(); ++c) {
    const ColumnSpec& column = spec.columns[c];
    if (places[c] != kNone || !column.required) continue;
    const bool looks_like_data = unused == header.titles && std::ranges::any_of(unused, is_number);
    throw InputError(fmt::format(
        "{}: no column '{}' in the header, row {}; {}", sheet.source(), column.name, row,
        looks_like_data
            ? "if that row is data, the table has no header: add a row that names the columns"
            : mapping_hint(column.name, likely_alias(column.name, unused))));
  }
  return places;
}

void unmap_empty_columns(const Sheet& sheet, std::span<const u32> rows, const TableSpec& spec,
                         std::span<u32> places) {
  bool has_periods = false;
  for (std::size_t c = 0; c < places.size(); ++c) {
    if (!spec.columns[c].required && is_empty_column(sheet, rows, places[c])) places[c] = kNone;
    has_periods |= places[c] != kNone && spec.columns[c].kind == ColumnSpec::kPeriod;
  }
  const auto year = std::ranges::find(spec.columns, kYearColumn.name, &ColumnSpec::name);
  if (year != spec.columns.end() && !has_periods) places[year - spec.columns.begin()] = kNone;
}

bool is_index_column(const Sheet& sheet, const Header& header, std::span<const u32> rows,
                     u32 place) {
  constexpr std::array<std::string_view, 9> kTitles{"",      "x",      "x1", "1",  "v1",
                                                    "index", "level0", "no", "row"};
  const std::string title = fold(header.titles[place]);
  if (!title.starts_with("unnamed") && std::ranges::count(kTitles, title) == 0) return false;
  // A sorted or filtered frame keeps its rows' numbers, in any order.
  std::vector<std::string_view> numbers;
  for (const u32 row : rows) {
    if (!sheet.cell(row, place).empty()) numbers.push_back(sheet.cell(row, place));
  }
  const bool leads =
      std::ranges::all_of(std::span(header.titles).first(place), [](const std::string& before) {
        return before.empty() || fold(before).starts_with("unnamed");
      });
  return leads && std::ranges::all_of(numbers, is_digits);
}

void warn_of_defaults(const Sheet& sheet, const Header& header, std::span<const u32> rows,
                      const TableSpec& spec, std::span<const u32> places, const Warn& warn) {
  std::vector<std::string> unused;
  std::vector<std::string> unused_with_digits;
  for (u32 place = 0; place < header.titles.size(); ++place) {
    const std::string& title = header.titles[place];
    if (title.empty() || std::ranges::count(places, place) != 0 ||
        is_index_column(sheet, header, rows, place) || is_empty_column(sheet, rows, place))
      continue;
    unused.push_back(title);
    const auto has_digit = [&](u32 row) {
      return sheet.cell(row, place).find_first_of("0123456789") != std::string_view::npos;
    };
    if (std::ranges::any_of(rows, has_digit)) unused_with_digits.push_back(title);
  }
  std::vector<std::string_view> defaulted;
  std::vector<std::string> suspects;
  std::vector<std::string> explained;
  for (std::size_t c = 0; c < places.size(); ++c) {
    if (places[c] != kNone || !spec.columns[c].has_default) continue;
    const ColumnSpec& column = spec.columns[c];
    const std::vector<std::string>& candidates = column.is_numeric() ? unused_with_digits : unused;
    if (const auto alias = likely_alias(column.name, unused)) {
      warn(fmt::format("{}: there is no column '{}', so its default is used; {}", sheet.source(),
                       column.name, mapping_hint(column.name, alias)));
      explained.push_back(*alias);
    } else if (!spec.has_other_columns && !candidates.empty()) {
      defaulted.push_back(column.name);
      if (candidates.size() > suspects.size()) suspects = candidates;
    }
  }
  std::erase_if(suspects, [&](const std::string& title) {
    return std::ranges::count(explained, title) != 0;
  });
  if (suspects.empty()) return;
  warn(
      fmt::format("{}: no use was made of {}, while {} took the default; --column NAME=HEADER says "
                  "which column holds one",
                  sheet.source(), some_of(suspects), fmt::join(defaulted, ", ")));
}

}  // namespace fabevo
