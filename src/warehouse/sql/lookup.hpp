// The conditions by which a SELECT could find its rows in an index.
#pragma once

#include <set>

#include "src/warehouse/sql/select.hpp"
#include "src/warehouse/sql/star.hpp"

namespace fabevo::sql {

/// What one SELECT asks of its view. Levels are places in Star::levels.
struct Lookup {
  /// A level that must have one of a few values.
  struct Key {
    u32 level;
    u32 values;
    bool is_correlated;  ///< Whether an outer query's row gives the value.
  };

  u32 relation;  ///< The number of its view in the statement.
  std::vector<Key> keys{};
  std::optional<u32> range{};       ///< A level that must lie within bounds.
  std::set<u32> outer_relations{};  ///< Those for each of whose rows it runs again.
};

/// `select` reads the `view`, and has no kStarColumn left.
Lookup find_lookup(Select& select, const Source& view, const Star& star);

}  // namespace fabevo::sql
