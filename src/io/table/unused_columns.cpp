#include "src/io/table/unused_columns.hpp"

#include <fmt/core.h>

#include <array>

#include "src/io/calendar/label_shapes.hpp"
#include "src/io/text.hpp"

namespace fabevo {
namespace {

bool heads_versions(std::string_view header) {
  constexpr std::array<std::string_view, 6> kWords{"scenario", "szenario", "version",
                                                   "snapshot", "variant",  "keyfigure"};
  const std::string title = fold(header);
  return std::ranges::any_of(kWords, [&](std::string_view word) {
    return title.ends_with(word) || title.starts_with(word);
  });
}

/// A due date belongs to its row, and does not divide the table.
bool heads_spans_of_time(std::string_view header) {
  const std::string title = fold(header);
  return title == "period" || heads_years(header) ||
         (title.size() > 1 && unit_named(title) != TimeUnit::kUnknown);
}

/// Whether a column of one table can stand in no other, so that its name alone says where it
/// belongs.
bool is_telling(const ColumnSpec& column, std::span<const TableSpec> specs) {
  const auto requires_it = [&](const TableSpec& spec) {
    const auto same = std::ranges::find(spec.columns, column.name, &ColumnSpec::name);
    return same != spec.columns.end() && same->required;
  };
  return column.has_default && column.kind != ColumnSpec::kPeriod && !heads_versions(column.name) &&
         std::ranges::none_of(specs, requires_it);
}

}  // namespace

void warn_of_dividing_columns(const Table& table) {
  const bool has_periods = std::ranges::any_of(table.spec().columns, [&](const ColumnSpec& column) {
    return column.kind == ColumnSpec::kPeriod && table.has(column.name);
  });
  // A grid's reader names each column that it leaves out, unless it has a row for each pair.
  if (table.is_grid() && !(has_periods && table.has("product"))) return;
  for (u32 index = 0; index < table.width(); ++index) {
    const std::string_view header = table.header(index);
    const bool divides = heads_versions(header) || (!has_periods && heads_spans_of_time(header));
    if (!divides || table.is_used(index) || !table.varies(index)) continue;
    table.warn(
        fmt::format("the rows differ in the column {}, which is not used here, so all of them "
                    "count at once; if they should not, keep only those of one {}",
                    quote(header), printable(lower(header))));
  }
}

void warn_of_misplaced_columns(std::span<const TableSpec> specs, std::span<const TableUse> uses,
                               const ReadOptions& options) {
  for (const TableSpec& home : specs) {
    const auto read = std::ranges::find(uses, home.name, &TableUse::table);
    for (const ColumnSpec& column : home.columns) {
      const bool is_lacking =
          read == uses.end() || std::ranges::count(read->defaulted, column.name) != 0;
      if (!is_lacking || !is_telling(column, specs)) continue;
      for (const TableUse& use : uses) {
        const auto own = std::ranges::find(specs, use.table, &TableSpec::name);
        if (std::ranges::count(own->columns, column.name, &ColumnSpec::name) != 0 ||
            places_of(column, use.ignored, options).empty())
          continue;
        options.warn(
            fmt::format("{}: the column '{}' was not used here; it belongs in the {} table",
                        use.file, column.name, home.name));
      }
    }
  }
}

}  // namespace fabevo
