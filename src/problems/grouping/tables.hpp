#pragma once

#include "src/io/table/name_index.hpp"

namespace fabevo::grouping {

struct DemandGrid {
  Names products;
  std::vector<std::string> periods;
  std::vector<double> units;  ///< Per product and period.
};

/// Reads demand in any of its three shapes: a row per product, a row per period, or a row per
/// product and period. `period_range` is the user's FIRST:LAST, if any.
DemandGrid read_demand(const Table& table, const std::optional<std::string>& period_range);

}  // namespace fabevo::grouping
