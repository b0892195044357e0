// What PostgreSQL's planner expects the queries to read, with the indexes that the facts have.
#pragma once

#include "src/warehouse/workload.hpp"

namespace fabevo::warehouse {

/// Sets the `pages` of each query that has a view, unless the planner refuses it. No query is run.
/// Returns the pages of one scan of the facts. Facts of only a few pages are read at once in any
/// way, so for those nothing is set or returned.
std::optional<double> ask_planner(Database& database, const sql::TableName& facts,
                                  Workload& workload);

}  // namespace fabevo::warehouse
