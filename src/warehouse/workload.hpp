// A whole log of queries against one star.
#pragma once

#include "src/warehouse/query_log.hpp"
#include "src/warehouse/sql/query.hpp"

namespace fabevo::warehouse {

/// A statement of the log, and what became of it.
struct AnalyzedQuery {
  LoggedQuery entry;
  std::optional<sql::Query> query{};                ///< Set if the view that it asks for is known.
  std::optional<sql::UnsupportedQuery> obstacle{};  ///< Set if it must stay on the facts.

  /// The query, if a view can answer it; else null.
  [[nodiscard]] const sql::Query* usable() const { return query && !obstacle ? &*query : nullptr; }

  /// Keeps it on the facts. It then counts for no view.
  void set_aside(const sql::UnsupportedQuery& reason) {
    query.reset();
    obstacle = reason;
  }
};

/// In the order of the log.
using Workload = std::vector<AnalyzedQuery>;

/// If the queries have more measures than a view can hold, those with the most calls are served.
/// Throws Interrupted.
Workload analyze_log(const QueryLog& log, sql::Star& star, const sql::AnalysisOptions& options,
                     const StopToken& stop = {});

/// The columns that the queries group, filter and join by, those of the most calls first. Their
/// joins are added to the star, which must have no levels.
std::vector<sql::StarColumn> find_dimensions(const QueryLog& log, sql::Star& star,
                                             const StopToken& stop);

/// Computes each measure once over all the facts, and sets aside the queries of one that fails or
/// that does not roll up. So no query can keep a view from being built.
void try_measures(Database& database, const sql::Star& star, Workload& workload);

}  // namespace fabevo::warehouse
