// The statements that a warehouse has been asked, and how often.
#pragma once

#include "src/io/table/input.hpp"
#include "src/warehouse/database.hpp"

namespace fabevo::warehouse {

/// A statement's text, and how often it ran.
struct LoggedQuery {
  std::string text;
  double calls;
  std::optional<double> pages{};  ///< The fewest that the planner expects it to read.
};

/// Statements with the same text stand once, with their calls added up.
using QueryLog = std::vector<LoggedQuery>;

/// `query` and [`calls`], as pg_stat_statements has them, and [`pages`].
TableSpec queries_table();

QueryLog read_log(const Table& table);

/// A file of SQL, a server's log or, if it starts with a header that has `query`, such a table as
/// CSV.
QueryLog read_log(const std::filesystem::path& file, const ReadOptions& options);

/// The database's own statements in pg_stat_statements.
QueryLog read_log(Database& database);

}  // namespace fabevo::warehouse
