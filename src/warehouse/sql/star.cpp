#include "src/warehouse/sql/star.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "src/io/text.hpp"

namespace fabevo::sql {

const Level* Star::level_of(const StarColumn& column) const {
  const Level* coarsest = nullptr;
  for (const Level& level : levels) {
    if (level.column.determines(column) &&
        (coarsest == nullptr || level.column.grain > coarsest->column.grain))
      coarsest = &level;
  }
  return coarsest;
}

std::vector<u32> Star::places_of(const std::set<StarColumn>& columns) const {
  std::vector<u32> places;
  for (u32 place = 0; place < levels.size(); ++place) {
    if (columns.contains(levels[place].column)) places.push_back(place);
  }
  return places;
}

const CatalogTable* Star::table_of(u32 join) const {
  return join == 0 ? &catalog.facts() : catalog.find(joins[join].table);
}

bool Star::descends_from(u32 join, u32 ancestor) const {
  while (join != ancestor && join != 0) join = joins[join].parent;
  return join == ancestor;
}

const CatalogColumn* Star::describe(const StarColumn& column) const {
  const CatalogTable* table = table_of(column.join);
  return table != nullptr ? table->column(column.name) : nullptr;
}

bool Star::depends_on_zone(const StarColumn& column) const {
  const CatalogColumn* described = describe(column);
  return column.grain != Grain::kExact && column.zone.empty() && described != nullptr &&
         described->type == "timestamptz";
}

void Star::add_level(const StarColumn& column, std::string_view name) {
  if (std::ranges::count(levels, column, &Level::column) != 0) return;
  const std::string& alias = joins[column.join].alias;
  std::string wanted(trim(column.name.empty() ? "has_" + alias : std::string(name)));
  std::set<std::string> taken{"", "()"};
  for (const Level& level : levels) taken.insert(lower(level.name));
  if (column.join != 0 || column.grain != Grain::kExact) {
    // A view holds the facts' own columns under their own names.
    for (const CatalogColumn& own : catalog.facts().columns) taken.insert(lower(own.name));
    if (taken.contains(lower(wanted))) wanted = trim(fmt::format("{}_{}", alias, wanted));
  }
  std::ranges::replace(wanted, '+', '_');
  levels.push_back({unique_name(wanted, taken), column});
}

std::optional<StarColumn> Star::match_test(u32 join) const {
  while (join != 0 && joins[join].lossless) join = joins[join].parent;
  return join == 0 ? std::nullopt : std::optional(StarColumn{join, ""});
}

std::string Star::sql(const StarColumn& column, Dialect dialect) const {
  const Join& join = joins[column.join];
  if (column.name.empty())
    return fmt::format("({} IS NOT NULL)", sql({column.join, join.columns.begin()->first}));
  std::string value = identifier(join.alias) + "." + identifier(column.name);
  if (!column.zone.empty())
    value = fmt::format("({} AT TIME ZONE {})", value, literal(column.zone));
  if (column.grain == Grain::kExact || dialect != Dialect::kPostgresql) return value;
  if (depends_on_zone(column) && !time_zone.empty()) value += ", " + literal(time_zone);
  return fmt::format("date_trunc('{}', {})", name_of(column.grain), value);
}

std::string Star::from(std::set<u32> wanted) const {
  for (auto join = static_cast<u32>(joins.size()); join-- > 1;) {
    if (wanted.contains(join)) wanted.insert(joins[join].parent);
  }
  wanted.erase(0);
  std::string text = catalog.facts().name.sql() + " AS " + identifier(joins.front().alias);
  for (const u32 number : wanted) {
    const Join& join = joins[number];
    std::vector<std::string> equalities;
    for (const auto& [key, reference] : join.columns)
      equalities.push_back(sql({number, key}) + " = " + sql({join.parent, reference}));
    text += fmt::format("\n  LEFT JOIN {} AS {} ON {}", join.table.sql(), identifier(join.alias),
                        fmt::join(equalities, " AND "));
  }
  return text;
}

}  // namespace fabevo::sql
