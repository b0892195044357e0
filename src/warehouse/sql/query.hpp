// Answering a query from a view. A view can stand in for a SELECT that sees the facts only through
// dimensions and through aggregates that roll up, and does not care how many facts stand behind a
// row. A statement may hold any number of such SELECTs.
#pragma once

#include <optional>

#include "src/warehouse/sql/lookup.hpp"
#include "src/warehouse/sql/measure.hpp"
#include "src/warehouse/sql/select.hpp"
#include "src/warehouse/sql/statement.hpp"

namespace fabevo::sql {

/// How a statement is to be analyzed.
struct AnalysisOptions {
  Dialect dialect = Dialect::kPostgresql;
  std::string schema{};  ///< Where the views are.
  /// Whether any column may be asked of a view, as while the dimensions are being found. The query
  /// is then not fit to be rewritten.
  bool any_column = false;
  /// The measures that the user has put in every view, if any.
  Measures given{};
};

/// What a view must have in order to answer a statement.
struct Needs {
  std::set<StarColumn> columns;  ///< Those that it groups, filters or joins by.
  Measures measures;
  std::vector<Lookup> lookups;  ///< One for each SELECT on the view, outer ones first.
  /// The columns of conditions within aggregates. If they were dimensions, the conditions would not
  /// have to be stored.
  std::set<StarColumn> condition_columns;
  /// Whether an aggregate has a parameter, so that no view can be written for it, though its
  /// columns are known.
  bool hides_constant = false;
};

/// A statement that any view with its Needs can answer.
class Query {
 public:
  /// Adds to `star` each join that follows a unique key. If the facts have no name there, they are
  /// whichever one table the statement reads. Throws UnsupportedQuery.
  Query(const std::string& text, Star& star, const AnalysisOptions& options);

  [[nodiscard]] const Needs& needs() const { return needs_; }

  /// The same statement on a view, with the same names and types in its result.
  [[nodiscard]] std::string on_view(const TableName& view) const;

 private:
  std::string before_;  // What stands around the SELECT, such as DECLARE c CURSOR FOR.
  std::string after_;
  Select select_;
  Needs needs_;
};

/// What a view must store for the aggregates in an expression such as `sum(cost)`. Throws
/// InputError, naming --measure and the aggregate, if one cannot be rolled up.
Measures parse_measures(const std::string& text, const Star& star, const AnalysisOptions& options);

}  // namespace fabevo::sql
