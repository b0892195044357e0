#pragma once

#include "src/warehouse/sql/query.hpp"

namespace fabevo::sql {

inline constexpr const char* kNoDimension = "a column that is no dimension";

/// Rewrites a SELECT whose FROM has the facts, and adds what its view must have to `needs`. Within
/// its subqueries, only the references to its own tables change. `absorb` is as for
/// replace_facts(). Throws UnsupportedQuery.
void rewrite_block(Select& select, Star& star, const AnalysisOptions& options, bool absorb,
                   Needs& needs);

}  // namespace fabevo::sql
