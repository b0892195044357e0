// Matching the joins of a query with those of a star.
#pragma once

#include "src/warehouse/sql/select.hpp"
#include "src/warehouse/sql/star.hpp"

namespace fabevo::sql {

/// Puts a view in the place of the facts in a SELECT that reads them. Returns the view's Source.
///
/// If `absorb` is set, the view also takes the place of each table that is joined by a unique key,
/// which is added to the star if it is new. Other tables stay, and are joined to the view: that is
/// eager aggregation (Yan and Larson 1995), which holds for any join on the view's dimensions. Each
/// column of a table that has gone becomes a kStarColumn. Throws UnsupportedQuery.
Source replace_facts(Select& select, Star& star, bool absorb);

}  // namespace fabevo::sql
