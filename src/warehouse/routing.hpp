// From the views of a plan to those that are built, and the one that each query reads.
#pragma once

#include "src/warehouse/sql/script.hpp"
#include "src/warehouse/workload.hpp"

namespace fabevo::warehouse {

/// A chosen view as it will be in the database.
struct Relation {
  std::string view;                ///< Its name in the lattice.
  std::vector<std::string> title;  ///< The names of its finest levels.
  u64 rows;
  bool is_required;  ///< Whether the user asked for it, so that it is built whatever it saves.
  sql::ViewContents contents;
  u32 source = kNone;  ///< The earlier relation that it is built from, or kNone for the facts.
};

/// Where a query goes.
struct Route {
  u32 relation = kNone;
  std::optional<sql::UnsupportedQuery> reason{};  ///< Why it stays on the facts, if it does.
};

/// The relations that are built, and the route of each query of a workload.
struct Routing {
  std::vector<Relation> relations;
  std::vector<Route> routes;
};

/// Sends each query to the smallest relation that has its levels, unless it is quicker on the
/// facts, and leaves out the relations that then save nearly nothing. Each of `chosen` has its
/// levels and the measures of every view, and comes after those that it may be built from.
Routing route_queries(const sql::Star& star, const Workload& workload, std::vector<Relation> chosen,
                      u64 facts, sql::Dialect dialect);

}  // namespace fabevo::warehouse
