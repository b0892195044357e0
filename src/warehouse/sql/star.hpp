// The facts, the dimension tables that are joined to them, and the columns of the cube.
#pragma once

#include <compare>
#include <set>

#include "kernels/common/portable.hpp"
#include "src/warehouse/sql/catalog.hpp"
#include "src/warehouse/sql/grain.hpp"

namespace fabevo::sql {

/// A column of the facts or of a table that is joined to them.
struct StarColumn {
  u32 join = 0;      ///< Its table's place in Star::joins.
  std::string name;  ///< Empty for the test of whether the fact has a match in that table.
  Grain grain = Grain::kExact;  ///< Of a timestamp.
  /// The zone of an AT TIME ZONE that comes before the truncation. With none, a timestamp with a
  /// time zone is truncated in Star::time_zone.
  std::string zone{};

  /// Whether the other is this column, or this timestamp at a grain that follows from this one's.
  [[nodiscard]] bool determines(const StarColumn& other) const {
    return join == other.join && name == other.name &&
           (grain == Grain::kExact || (zone == other.zone && sql::determines(grain, other.grain)));
  }

  friend auto operator<=>(const StarColumn&, const StarColumn&) = default;
};

/// A dimension table, reached by one of its unique keys.
struct Join {
  std::string alias;
  u32 parent = 0;  ///< The earlier join, or the facts, whose columns refer to it.
  TableName table{};
  std::map<std::string, std::string> columns{};  ///< The parent's, by the key's.
  bool lossless = true;  ///< Whether a foreign key gives each row of the parent a match.
};

/// A column of the cube.
struct Level {
  std::string name;  ///< What the lattice calls it.
  StarColumn column;
  u32 bytes = 0;   ///< The mean width of its values on disk, or zero if that is not known.
  u64 values = 0;  ///< How many distinct values it has, or zero if that is not known.
};

/// From this year on, no day of Star::time_zone has two midnights.
inline constexpr int kFirstYearOfZones = 2000;

/// A star or a snowflake. Views read it through outer joins on unique keys, which neither lose nor
/// repeat a fact, so a view may have joins that a query lacks.
struct Star {
  Catalog catalog{};
  std::vector<Join> joins{{"facts"}};  ///< The first stands for the facts themselves.
  std::vector<Level> levels{};
  /// The zone of the sessions whose queries the levels serve. If it is empty, a timestamp with a
  /// time zone has levels only under an AT TIME ZONE.
  std::string time_zone{};

  /// The coarsest level that determines the column, or null.
  [[nodiscard]] const Level* level_of(const StarColumn& column) const;

  /// The places in `levels` of those columns that are in the cube.
  [[nodiscard]] std::vector<u32> places_of(const std::set<StarColumn>& columns) const;

  /// The table of a join, or of the facts for zero. Null if the catalog does not list it.
  [[nodiscard]] const CatalogTable* table_of(u32 join) const;

  /// Whether `join` is `ancestor`, or is reached through it.
  [[nodiscard]] bool descends_from(u32 join, u32 ancestor) const;

  /// Null if the catalog does not list it.
  [[nodiscard]] const CatalogColumn* describe(const StarColumn& column) const;

  /// Whether the column is right only for sessions in `time_zone`.
  [[nodiscard]] bool depends_on_zone(const StarColumn& column) const;

  /// The level's column in a view.
  [[nodiscard]] static const std::string& stored_name(const Level& level) {
    const bool is_own = level.column.join == 0 && level.column.grain == Grain::kExact;
    return is_own ? level.column.name : level.name;
  }

  /// Adds a level, if it is new, under a name that no other has and that a view's name can hold.
  void add_level(const StarColumn& column, std::string_view name);

  /// The test that keeps the facts which an inner join would. Nothing if it keeps all.
  [[nodiscard]] std::optional<StarColumn> match_test(u32 join) const;

  /// The column as SQL over from(). Only PostgreSQL truncates a timestamp and keeps its type, so
  /// for the others it stays whole, which serves the same queries.
  [[nodiscard]] std::string sql(const StarColumn& column,
                                Dialect dialect = Dialect::kPostgresql) const;

  /// The body of a FROM clause: the facts, these joins, and those that lead to them.
  [[nodiscard]] std::string from(std::set<u32> wanted) const;
};

}  // namespace fabevo::sql
