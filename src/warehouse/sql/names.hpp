#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <string_view>

namespace fabevo::sql {

/// A name in double quotes, so that any text is just a name.
std::string identifier(std::string_view name);

/// A text in single quotes, as a constant of SQL.
std::string literal(std::string_view text);

/// Whether a name has only lower-case letters, digits and underscores, and starts with no digit.
bool is_plain(std::string_view name);

/// `name`, or else `name_2` and so on: the first that is not `taken`, which holds names in lower
/// case and gains this one. It is short enough for PostgreSQL to keep whole.
std::string unique_name(std::string_view name, std::set<std::string>& taken);

/// The database that SQL is written for.
enum class Dialect : std::uint8_t { kPostgresql, kDuckdb, kSqlite };

/// The name of a table or a view.
struct TableName {
  std::string schema;  ///< Empty for the default one.
  std::string name;

  /// From `table` or `schema.table`, spelled as stored. A part with a dot goes in double quotes.
  /// Throws InputError, naming --table.
  static TableName parse(std::string_view text);

  [[nodiscard]] std::string sql() const;

  /// Whether a query that names `other` means this table, as far as one can tell with no database.
  [[nodiscard]] bool matches(const TableName& other) const;

  friend bool operator==(const TableName&, const TableName&) = default;
};

}  // namespace fabevo::sql
