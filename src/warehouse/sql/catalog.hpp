// What a rewrite must know of the database: tables, types, keys and functions.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "src/warehouse/sql/names.hpp"

namespace fabevo::sql {

/// The families of types that decide whether a rewrite is safe. The numbers are in the order in
/// which arithmetic promotes them.
enum class Type : std::uint8_t {
  kUnknown,
  kInteger,
  kNumeric,
  kReal,
  kDouble,
  kBoolean,
  kText,
  kDate,
  kTimestamp,
  kInterval,
  kZoned,  ///< A time with a time zone.
  kOther,
};

/// The family of a type, by its name in pg_type.
Type type_named(std::string_view name);

constexpr bool is_number(Type type) { return type >= Type::kInteger && type <= Type::kDouble; }

constexpr bool is_point_in_time(Type type) {
  return type == Type::kDate || type == Type::kTimestamp || type == Type::kZoned;
}

/// What `=`, and so GROUP BY, makes of a column's values.
enum class Equality : std::uint8_t {
  kExact,  ///< Equal values are identical.
  kLoose,  ///< Equal values can be told apart, as 1.0 and 1.00 can, or 'ab' and 'AB' in citext.
  kNone,   ///< The type cannot be grouped by.
};

/// What a function's value depends on.
enum class FunctionKind : std::uint8_t {
  kUnknown,
  kImmutable,  ///< Its arguments alone.
  kStable,     ///< Also the clock or the settings, but it is the same for all rows.
  kVolatile,   ///< Each call may differ.
  kSetReturning,
  kAggregate,        ///< An aggregate that means what its name usually does.
  kCustomAggregate,  ///< Any other aggregate.
};

/// A column of a table or a view.
struct CatalogColumn {
  std::string name;
  std::string type{};  ///< Its name in pg_type, or empty if it is not known.
  Equality equality = Equality::kExact;
};

/// A validated foreign key whose columns cannot be NULL, so that each row has a match.
struct ForeignKey {
  TableName table;
  std::map<std::string, std::string> columns;  ///< Ours, by the column that each refers to.
};

/// A table or a view.
struct CatalogTable {
  TableName name;
  bool on_search_path = true;  ///< Whether its name finds it with no schema.
  std::vector<CatalogColumn> columns{};
  bool has_header = false;  ///< Whether `columns` are those of a file of the facts.
  std::vector<std::vector<std::string>> keys{};  ///< Sets of columns that are unique.
  std::vector<ForeignKey> foreign_keys{};

  /// Whether a database described it. Otherwise it may have more columns than are listed.
  [[nodiscard]] bool is_typed() const { return !columns.empty() && !columns.front().type.empty(); }
  /// The column of exactly that name, or null.
  [[nodiscard]] const CatalogColumn* column(std::string_view wanted) const;
};

/// What is known of a database. The first table holds the facts.
struct Catalog {
  std::vector<CatalogTable> tables{CatalogTable{}};
  std::map<std::string, FunctionKind> functions{};  ///< By the names that the queries use.

  [[nodiscard]] const CatalogTable& facts() const { return tables.front(); }

  /// The table that a query means by this name, or null.
  [[nodiscard]] const CatalogTable* find(const TableName& name) const;

  /// What the database said of a function or, failing that, what the allow-list does.
  [[nodiscard]] FunctionKind kind_of(const std::string& function) const;
};

}  // namespace fabevo::sql
