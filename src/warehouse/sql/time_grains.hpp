// How much of a timestamp a query can see.
#pragma once

#include "src/warehouse/sql/select.hpp"
#include "src/warehouse/sql/star.hpp"

namespace fabevo::sql {

/// Gives each timestamp of the star in a SELECT the coarsest grain to which it can be truncated
/// with no change to the expression around it. `sold_at` has that of a day in `sold_at::date`, and
/// in `sold_at < '2024-02-01'`.
void mark_grains(Select& select, const Star& star);

/// The column that a kStarColumn asks for.
inline StarColumn star_column_of(const Expression& column) {
  return {column.relation, column.name, column.grain, column.zone};
}

}  // namespace fabevo::sql
