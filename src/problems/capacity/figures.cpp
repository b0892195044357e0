// The grids and the charts of a result.
#include <fmt/core.h>

#include <algorithm>

#include "src/problems/capacity/result_tables.hpp"
#include "src/report/format.hpp"

namespace fabevo::capacity {
namespace {

/// The scenarios that get figures. The tables have all of them.
constexpr std::size_t kMaxScenariosShown = 12;

/// The periods that a grid may have, which with its names fill the columns of a worksheet.
constexpr std::size_t kMaxGridPeriods = 16'383;

std::string titled(const Findings& found, const char* title) {
  return found.model.names_scenarios
             ? fmt::format("{} in scenario {}", title, isolated(found.scenario.name))
             : title;
}

std::vector<std::string> labels_of(const Findings& found) {
  std::vector<std::string> labels;
  for (u32 t = 0; t < found.scenario.periods(); ++t) labels.push_back(found.scenario.label(t));
  return labels;
}

/// `suffix` tells the sheets of several scenarios apart.
ResultTable empty_grid(const Findings& found, const std::string& name, const std::string& suffix,
                       const char* heading, ResultTable::Format format) {
  std::vector<std::string> columns = labels_of(found);
  columns.insert(columns.begin(), heading);
  ResultTable table(name + " by period" + suffix, std::move(columns));
  for (std::size_t column = 1; column < table.columns().size(); ++column)
    table.set_format(format, column);
  return table;
}

/// The units of all products, period by period.
std::vector<Series> totals_of(const Findings& found) {
  std::vector<Series> series{
      {"shipped"}, {"made"}, {"in stock"}, {"owed"}, {"demand", Series::kLimit}};
  for (std::size_t t = 0; const PeriodPlan& plan : found.schedule()) {
    for (std::size_t i = 0;
         const auto* units : {&plan.shipped, &plan.made.quantity, &plan.stock, &plan.backlog})
      series[i++].y.push_back(sum_of(*units));
    double& demand = series.back().y.emplace_back();
    for (const Demand& own : found.horizon.periods[t++].demands) demand += own.max;
  }
  if (!found.model.allows_late) series.erase(series.end() - 2);
  return series;
}

Grid totals_grid(const Findings& found, const std::string& suffix) {
  ResultTable table = empty_grid(found, "totals", suffix, "units", ResultTable::kWhole);
  std::vector<Series> totals = totals_of(found);
  std::ranges::rotate(totals, totals.end() - 1);
  for (const Series& series : totals) {
    table.add({series.name});
    for (const double units : series.y) table.add({units});
  }
  return {titled(found, "All products"), "Stock is counted at the end of the period.",
          std::move(table)};
}

Grid risk_grid(const Findings& found, const std::string& suffix) {
  ResultTable table = empty_grid(found, "risk", suffix, "weeks", ResultTable::kPercent);
  for (const auto& [name, share] :
       {std::pair("planned for", &FitShares::sampled), {"fresh", &FitShares::fresh}}) {
    table.add({name});
    for (const FitShares& fits : found.result.fits) table.add({1 - fits.*share});
  }
  return {titled(found, "Risk that the plan does not fit"),
          "The share of the sampled weeks in which some machine type lacks hours.",
          std::move(table)};
}

Grid products_grid(const Findings& found, const std::string& suffix, bool of_shipped) {
  ResultTable table =
      empty_grid(found, of_shipped ? "shipped" : "made", suffix, "product", ResultTable::kWhole);
  for (u32 p = 0; p < found.horizon.products(); ++p) {
    table.add({found.product_name(p)});
    for (std::size_t t = 0; const PeriodPlan& plan : found.schedule()) {
      table.add({of_shipped ? plan.shipped[p] : plan.made.quantity[p]});
      if (found.is_short(t++, p) && of_shipped) table.mark_last(ResultTable::kShort);
    }
  }
  return {titled(found, of_shipped ? "Units shipped" : "Units made"),
          of_shipped ? "Amber is short of the demand, or late." : "", std::move(table)};
}

Grid utilization_grid(const Findings& found, const std::string& suffix) {
  ResultTable table = empty_grid(found, "utilization", suffix, "machine", ResultTable::kPercent);
  for (u32 m = 0; m < found.horizon.machines(); ++m) {
    table.add({found.model.machines[m]});
    for (std::size_t t = 0; t < found.schedule().size(); ++t) {
      const ResultTable::Mark mark = mark_of(found, t, m);
      if (found.schedule()[t].hours[m] > 0) {
        table.add({found.utilization(t, m)});
      } else {
        table.add(0.0, mark == ResultTable::kOverload ? "over" : "-");
      }
      table.mark_last(mark);
    }
  }
  return {titled(found, "Utilization"), "Blue is full, red is overloaded, and a dash has no hours.",
          std::move(table)};
}

Chart utilization_bars(const Findings& found) {
  const std::optional<Plan>& least = found.result.least;
  const std::vector<double> before =
      least ? least->load(found.horizon.periods.front().network()) : found.load.front();
  ResultTable plotted("", {"machine", "at minimum demand", "planned", "full"});
  for (u32 m = 0; const double hours : found.schedule().front().hours) {
    plotted.add({found.model.machines[m], hours > 0 ? 100 * before[m] / hours : 0,
                 100 * found.utilization(0, m), 100});
    ++m;
  }
  std::vector<std::string> bars{"planned"};
  if (least) bars.insert(bars.begin(), "at minimum demand");
  return Chart::bars(titled(found, "Utilization"), "% of hours", plotted, "machine", bars, "full");
}

}  // namespace

void add_figures(std::span<const Findings> scenarios, Report& report) {
  for (std::size_t i = 0; i < std::min(scenarios.size(), kMaxScenariosShown); ++i) {
    const Findings& found = scenarios[i];
    if (found.schedule().size() == 1) {
      if (found.horizon.machines() > 1) report.charts.push_back(utilization_bars(found));
      continue;
    }
    report.charts.push_back({.kind = Chart::kLines,
                             .title = titled(found, "Units of all products"),
                             .y_title = "units",
                             .labels = labels_of(found),
                             .series = totals_of(found),
                             .from_zero = true});
    if (found.schedule().size() > kMaxGridPeriods) continue;
    const std::string suffix = scenarios.size() > 1 ? numbered(" ", i) : "";
    report.grids.push_back(totals_grid(found, suffix));
    if (!found.result.fits.empty()) report.grids.push_back(risk_grid(found, suffix));
    report.grids.push_back(products_grid(found, suffix, true));
    if (found.peak_stock > 0) report.grids.push_back(products_grid(found, suffix, false));
    report.grids.push_back(utilization_grid(found, suffix));
  }
}

}  // namespace fabevo::capacity
