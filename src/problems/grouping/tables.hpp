// The tables of grouping: those that are read (read.cpp), and those of the result (report.cpp).
#pragma once

#include "host/problems/grouping/solve.hpp"
#include "src/io/table/name_index.hpp"
#include "src/report/report.hpp"

namespace fabevo::grouping {

/// A demand table, read into one shape.
struct DemandGrid {
  NameIndex products;
  std::vector<std::string> periods;
  std::vector<double> units;  ///< Per product and period.
};

/// Reads demand in any of its three shapes: a row per product, a row per period, or a row per
/// product and period. `period_range` is the user's FIRST:LAST, if any.
DemandGrid read_demand(const Table& table, const std::optional<std::string>& period_range);

Report make_report(const Model& model, const Solution& solution);

}  // namespace fabevo::grouping
