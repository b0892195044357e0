#pragma once

#include "src/problems/capacity/findings.hpp"
#include "src/report/report.hpp"

namespace fabevo::capacity {

/// Adds the tables that every result has, of which `products` is the first.
void add_tables(const Model& model, std::span<const Findings> scenarios, Report& report);

/// Adds the grids and the charts of the first few scenarios.
void add_figures(std::span<const Findings> scenarios, Report& report);

/// What sets off a machine type's utilization in a period.
ResultTable::Mark mark_of(const Findings& found, std::size_t t, u32 m);

}  // namespace fabevo::capacity
