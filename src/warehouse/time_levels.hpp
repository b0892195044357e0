// The levels of a star's timestamps, and their time zone.
#pragma once

#include "src/io/table/table_spec.hpp"
#include "src/warehouse/cube.hpp"
#include "src/warehouse/database.hpp"
#include "src/warehouse/sql/star.hpp"

namespace fabevo::warehouse {

/// The zone for Star::time_zone: that of the connection. It is empty if no column has a time zone,
/// and also, with a warning, if the hours and days of the zone cannot be levels.
std::string read_time_zone(Database& database, const sql::Catalog& catalog, const Warn& warn);

/// The column at each grain from hour to year, or none if it is no timestamp that can have levels.
std::vector<sql::StarColumn> grains_of(const sql::Star& star, const sql::StarColumn& column);

/// The name for a column's level, such as sold_at_day.
std::string level_name(const sql::StarColumn& column);

/// Adds the levels that follow from those of each timestamp.
void add_coarser_grains(sql::Star& star);

/// Adds the steps from each level of a timestamp to the coarser ones, unless the roll-ups connect
/// the two already.
void add_grain_roll_ups(const sql::Star& star, RollUps& roll_ups);

}  // namespace fabevo::warehouse
