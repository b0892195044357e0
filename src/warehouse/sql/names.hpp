#pragma once

#include <string>
#include <string_view>

namespace fabevo::sql {

/// A name in double quotes, so that any text is just a name.
std::string identifier(std::string_view name);

/// The name of a table or a view.
struct TableName {
  std::string schema;  ///< Empty for the default one.
  std::string name;

  /// From `table` or `schema.table`, spelled as stored. A part with a dot goes in double quotes.
  /// Throws InputError, naming --table.
  static TableName parse(std::string_view text);

  [[nodiscard]] std::string sql() const;

  /// Whether a query that names `other` means this table.
  [[nodiscard]] bool matches(const TableName& other) const;
};

}  // namespace fabevo::sql
