#include "src/warehouse/time_levels.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "src/io/text.hpp"

namespace fabevo::warehouse {
namespace {

/// The connection's zone, and whether a level would be wrong in it. That is so if date_trunc()
/// takes its name for an abbreviation, which has no summer time; if a day has two midnights; or if
/// the clocks are changed by part of an hour.
constexpr std::string_view kZoneQuery = R"(
  SELECT zone, count(DISTINCT extract(timezone_minute FROM midnight)) > 1
    OR bool_or(date_trunc('day', midnight - interval '1 second') = midnight)
    OR (upper(zone) NOT IN ('GMT', 'UTC')
      AND upper(zone) IN (SELECT abbrev FROM pg_timezone_abbrevs))
  FROM current_setting('TimeZone') AS zone, generate_series(0, 20000) AS days,
    CAST(make_date({}, 1, 1) + days AS timestamptz) AS midnight
  GROUP BY zone)";

}  // namespace

std::string read_time_zone(Database& database, const sql::Catalog& catalog, const Warn& warn) {
  const auto has_zone = [](const sql::CatalogTable& table) {
    return std::ranges::count(table.columns, "timestamptz", &sql::CatalogColumn::type) != 0;
  };
  if (std::ranges::none_of(catalog.tables, has_zone)) return {};
  const auto row = database.rows(fmt::format(kZoneQuery, sql::kFirstYearOfZones)).at(0);
  std::string zone = row[0].value_or("");
  if (row[1] != "t") return zone;
  warn(fmt::format(
      "the time zone {} is an abbreviation, or has days that do not start with one midnight, so a "
      "timestamptz has levels only under AT TIME ZONE; --time-zone names another",
      quote(zone)));
  return {};
}

std::vector<sql::StarColumn> grains_of(const sql::Star& star, const sql::StarColumn& column) {
  const sql::CatalogColumn* described = star.describe(column);
  const std::string type = described != nullptr ? described->type : "";
  const bool has_zone = !column.zone.empty() || !star.time_zone.empty();
  std::vector<sql::StarColumn> grains;
  if (type != "timestamp" && (type != "timestamptz" || !has_zone)) return grains;
  for (std::size_t grain = 1; grain < sql::kGrainNames.size(); ++grain)
    grains.push_back({column.join, column.name, static_cast<sql::Grain>(grain), column.zone});
  return grains;
}

std::string level_name(const sql::StarColumn& column) {
  if (column.grain == sql::Grain::kExact) return column.name;
  return fmt::format("{}_{}{}{}", column.name, sql::name_of(column.grain),
                     column.zone.empty() ? "" : "_", column.zone);
}

void add_coarser_grains(sql::Star& star) {
  for (const sql::Level& level : std::vector(star.levels)) {
    if (level.column.grain == sql::Grain::kExact) continue;
    for (const sql::StarColumn& coarser : grains_of(star, level.column)) {
      if (level.column.determines(coarser)) star.add_level(coarser, level_name(coarser));
    }
  }
}

void add_grain_roll_ups(const sql::Star& star, RollUps& roll_ups) {
  const auto column = [&](u32 level) -> const sql::StarColumn& {
    return star.levels[level].column;
  };
  RollUps steps;
  for (u32 finer = 0; finer < star.levels.size(); ++finer) {
    for (u32 coarser = 0; coarser < star.levels.size(); ++coarser) {
      if (finer != coarser && column(finer).determines(column(coarser)))
        steps.emplace_back(finer, coarser);
    }
  }
  // The short steps come first, so that the long ones follow from them.
  std::ranges::stable_sort(steps, {}, [&](const auto& step) {
    return static_cast<int>(column(step.second).grain) - static_cast<int>(column(step.first).grain);
  });
  for (const auto& [finer, coarser] : steps) {
    if (!lattice::rolls_up_to(finer, coarser, roll_ups) &&
        !lattice::rolls_up_to(coarser, finer, roll_ups))
      roll_ups.emplace_back(finer, coarser);
  }
}

}  // namespace fabevo::warehouse
