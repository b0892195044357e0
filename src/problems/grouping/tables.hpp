// The tables of grouping: those that are read (read.cpp), and those of the result (report.cpp).
#pragma once

#include "src/app/options.hpp"
#include "src/problems/grouping/demand_grid.hpp"
#include "src/problems/grouping/lines.hpp"
#include "src/report/report.hpp"

namespace fabevo::grouping {

/// The minutes in a unit of time, or zero if that is not known. A year has 52 weeks.
i64 minutes_in(TimeUnit unit);

/// Reads demand in any of its three shapes: a row per product, a row per period, or a row per
/// product and period.
DemandGrid read_demand(Table& table, const Options& options);

/// If there are `lines` and no `names`, the plan's labels stand for those lines.
Report make_report(const Model& model, const std::optional<NamedLines>& lines,
                   const Regrouped& solution, partition::GroupNames names = {});

}  // namespace fabevo::grouping
