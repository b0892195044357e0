// The SELECT within a statement, and the names in it.
#pragma once

#include <set>

#include "src/warehouse/sql/names.hpp"
#include "src/warehouse/sql/statement.hpp"

namespace fabevo::sql {

/// A SELECT, bare or within DECLARE CURSOR, CREATE TABLE AS or PREPARE.
struct Envelope {
  /// Throws UnsupportedQuery for any other statement. `statement` must outlive this.
  explicit Envelope(const Statement& statement);

  const nlohmann::json* select;  ///< The body of its SelectStmt.
  std::string before;
  std::string text;  ///< The SELECT alone.
  std::string after;
};

/// The names that a statement uses, whatever each turns out to mean.
struct Mentions {
  std::vector<TableName> tables;        ///< Each once, with the names of WITH queries among them.
  std::set<std::string> common_tables;  ///< The names that a WITH defines.
  std::set<std::string> functions;
  std::set<std::string> columns;
};

Mentions mentions_in(const Statement& statement);

}  // namespace fabevo::sql
