#include "src/problems/capacity/result_tables.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "src/report/format.hpp"

namespace fabevo::capacity {
namespace {

using Columns = std::vector<std::string>;

/// Whether a table has a row for each period.
enum class Rows : std::uint8_t { kByScenario, kByPeriod };

bool has_periods(std::span<const Findings> scenarios) {
  return std::ranges::any_of(scenarios,
                             [](const Findings& own) { return own.schedule().size() > 1; });
}

/// A table whose first columns say which scenario and period a row is for. A column with no name is
/// left out.
ResultTable scoped_table(const Model& model, std::string name, Rows rows, Columns columns) {
  std::erase(columns, "");
  if (model.names_periods && rows == Rows::kByPeriod) columns.insert(columns.begin(), "period");
  if (model.names_scenarios) columns.insert(columns.begin(), "scenario");
  ResultTable table(std::move(name), std::move(columns));
  table.set_format(ResultTable::kWhole, {"quantity", "min", "max", "made", "stock", "backlog",
                                         "demand", "shipped", "short", "most_late"});
  table.set_format(ResultTable::kPercent, {"utilization", "utilization_at_min", "share_shipped",
                                           "fit_share_sampled", "fit_share_fresh"});
  return table;
}

const char* column_if(bool is_there, const char* name) { return is_there ? name : ""; }

void start_row(const Findings& found, std::optional<std::size_t> period, ResultTable& table) {
  if (found.model.names_scenarios) table.add({found.scenario.name});
  if (found.model.names_periods && period) table.add({found.scenario.label(*period)});
}

/// Adds a cell whose text has several names, each of which people are shown apart.
void add_names(const std::string& text, ResultTable& table) {
  table.add(without_isolates(text), text);
}

Cell share_of(double part, double all) { return all > 0 ? Cell(part / all) : Cell(); }

ResultTable products_table(const Model& model, std::span<const Findings> scenarios) {
  ResultTable table = scoped_table(
      model, "products", Rows::kByPeriod,
      {"product", "quantity", "min", "max", column_if(model.keeps_stock, "made"),
       column_if(model.keeps_stock, "stock"), column_if(model.allows_late, "backlog")});
  for (const Findings& found : scenarios) {
    for (std::size_t t = 0; const PeriodPlan& plan : found.schedule()) {
      for (u32 p = 0; const Demand& demand : found.as_given.periods[t].demands) {
        start_row(found, t, table);
        table.add({found.product_name(p)});
        table.add(plan.shipped[p], readable_at_most(plan.shipped[p], demand.min));
        table.mark_last(found.is_short(t, p) ? ResultTable::kShort : ResultTable::kUnmarked);
        table.add({demand.min, demand.max});
        if (model.keeps_stock) table.add({plan.made.quantity[p], plan.stock[p]});
        if (model.allows_late) table.add({plan.backlog[p]});
        ++p;
      }
      ++t;
    }
  }
  return table;
}

ResultTable machines_table(const Model& model, std::span<const Findings> scenarios) {
  const bool has_least = !model.buy && !has_periods(scenarios);
  ResultTable table =
      scoped_table(model, "machines", Rows::kByPeriod,
                   {"machine", "hours", "load", column_if(has_least, "utilization_at_min"),
                    "utilization", "shadow_price"});
  for (const Findings& found : scenarios) {
    const ScenarioResult& result = found.result;
    const std::vector<double> least =
        result.least ? result.least->load(found.horizon.periods.front().network())
                     : std::vector<double>(model.machines.size());
    for (std::size_t t = 0; t < found.schedule().size(); ++t) {
      for (u32 m = 0; const double hours : found.schedule()[t].hours) {
        start_row(found, t, table);
        table.add({model.machines[m], hours, found.load[t][m]});
        if (has_least) table.add({hours > 0 ? least[m] / hours : 0});
        table.add({found.utilization(t, m)});
        table.mark_last(mark_of(found, t, m));
        table.add({result.duals.empty() || model.buy ? Cell() : Cell(result.duals[t][m])});
        ++m;
      }
    }
  }
  return table;
}

ResultTable bottlenecks_table(const Model& model, std::span<const Findings> scenarios) {
  ResultTable table = scoped_table(model, "bottlenecks", Rows::kByScenario,
                                   {"machine", "count", "shadow_price", "one_more_adds",
                                    column_if(model.names_periods, "periods")});
  for (const Findings& found : scenarios) {
    for (const Bottleneck& own : found.bottlenecks) {
      double count = 0;
      for (const Horizon::Period& period : found.horizon.periods)
        count = std::max(count, period.machines[own.machine].count);
      start_row(found, {}, table);
      table.add({model.machines[own.machine], Cell::exact(count), own.shadow_price, own.gain});
      if (model.names_periods) add_names(found.describe(own.periods), table);
    }
  }
  return table;
}

std::string names_of(const NameIndex& machines, std::span<const u32> types, const char* separator) {
  std::vector<std::string> names;
  for (const u32 type : types) names.push_back(isolated(machines[type]));
  return fmt::to_string(fmt::join(names, separator));
}

void add_flows(const Findings& found, std::size_t t, u32 p, ResultTable& table) {
  const Model& model = found.model;
  const Horizon::Period& period = found.horizon.periods[t];
  const RouteSheet& routes = *period.routes;
  const Demand& demand = period.demands[p];
  const Plan& plan = found.schedule()[t].made;
  for (const u32 operation : routes.operations_of(demand.product)) {
    for (u32 i = routes.first_alternative[operation];
         const RouteSheet::Alternative& alt : routes.alternatives_of(operation)) {
      const u32 place = period.condensed.alternative_of[i++];
      const double units = (place == kNone ? plan.quantity[p] : plan.flow[place]) /
                           routes.yield_from(operation, demand.yield);
      if (units <= 0) continue;
      start_row(found, t, table);
      table.add({model.products[demand.product], model.operations[operation],
                 model.machines[alt.machine], units, units * alt.hours});
      if (model.holds_others)
        table.add({without_isolates(names_of(model.machines, routes.held.of(alt.with), ","))});
    }
  }
}

ResultTable flows_table(const Model& model, std::span<const Findings> scenarios) {
  ResultTable table = scoped_table(model, "flows", Rows::kByPeriod,
                                   {"product", "operation", "machine", "quantity", "hours",
                                    column_if(model.holds_others, "with")});
  for (const Findings& found : scenarios) {
    for (std::size_t t = 0; t < found.schedule().size(); ++t) {
      for (u32 p = 0; p < found.horizon.products(); ++p) add_flows(found, t, p, table);
    }
  }
  return table;
}

ResultTable shortages_table(const Model& model, std::span<const Findings> scenarios) {
  ResultTable table = scoped_table(
      model, "shortages", Rows::kByScenario,
      {"product", "demand", "short", "share_shipped", column_if(model.allows_late, "most_late"),
       column_if(model.names_periods, "periods"), "limited_by"});
  for (const Findings& found : scenarios) {
    for (const Shortage& own : found.shortages) {
      start_row(found, {}, table);
      table.add({found.product_name(own.place), own.demand, std::max(own.demand - own.shipped, 0.0),
                 share_of(own.shipped, own.demand)});
      if (model.allows_late) table.add({own.most_late});
      if (model.names_periods) add_names(found.describe(own.periods), table);
      std::string limits = names_of(model.machines, own.limited_by, ", ");
      if (own.lacks_route) limits += limits.empty() ? "no route" : ", no route";
      add_names(limits, table);
    }
  }
  return table;
}

ResultTable periods_table(const Model& model, std::span<const Findings> scenarios) {
  const bool is_sampled = model.sampling.count > 0;
  ResultTable table = scoped_table(
      model, "periods", Rows::kByPeriod,
      {"demand", "shipped", "share_shipped", "made", "stock",
       column_if(model.allows_late, "backlog"), column_if(is_sampled, "fit_share_sampled"),
       column_if(is_sampled, "fit_share_fresh")});
  for (const Findings& found : scenarios) {
    for (std::size_t t = 0; const PeriodPlan& plan : found.schedule()) {
      double demand = 0;
      for (const Demand& own : found.horizon.periods[t].demands) demand += own.max;
      start_row(found, t, table);
      table.add({demand, sum_of(plan.shipped), share_of(sum_of(plan.shipped), demand),
                 sum_of(plan.made.quantity), sum_of(plan.stock)});
      if (model.allows_late) table.add({sum_of(plan.backlog)});
      if (is_sampled) table.add({found.result.fits[t].sampled, found.result.fits[t].fresh});
      ++t;
    }
  }
  return table;
}

}  // namespace

ResultTable::Mark mark_of(const Findings& found, std::size_t t, u32 m) {
  if (hours_short(found.load[t][m], found.schedule()[t].hours[m]) > 0)
    return ResultTable::kOverload;
  return found.load[t][m] > 0 && found.is_full(t, m) ? ResultTable::kFull : ResultTable::kUnmarked;
}

// With periods, people are shown grids in place of the tables that have a row for each.
void add_tables(const Model& model, std::span<const Findings> scenarios, Report& report) {
  const bool has_grids = has_periods(scenarios);
  const auto add = [&](ResultTable table, bool is_shown, bool leads) {
    if (!is_shown) table.leave_out_of_text();
    if (leads) table.lead();
    report.tables.push_back(std::move(table));
  };
  add(products_table(model, scenarios), !has_grids, false);
  add(machines_table(model, scenarios), !has_grids, false);
  add(shortages_table(model, scenarios), has_grids, has_grids);
  add(bottlenecks_table(model, scenarios), true, has_grids);
  add(flows_table(model, scenarios), false, false);
  if (model.names_periods) add(periods_table(model, scenarios), false, false);
}

}  // namespace fabevo::capacity
