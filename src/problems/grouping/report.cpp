#include "src/problems/grouping/tables.hpp"

#include <fmt/core.h>

#include <numeric>

#include "host/problems/grouping/regrouping/lines.hpp"
#include "src/problems/grouping/rules.hpp"
#include "src/report/format.hpp"

namespace fabevo::grouping {
namespace {

void add_metrics(ResultTable& table, const Cell& name, const Metrics& metrics) {
  table.add({name, metrics.groups.size(), Cell::exact(metrics.atr), metrics.sse, metrics.str,
             metrics.cv});
}

ResultTable figures_table(const char* name, bool has_moves = false) {
  std::vector<std::string> columns{"plan", "groups", "atr", "sse", "str", "cv"};
  if (has_moves) columns.emplace_back("moves");
  return {name, std::move(columns)};
}

ResultTable groups_table(const Model& model, const Metrics& metrics,
                         const partition::GroupNames& names) {
  ResultTable table("groups", {"group", "tools", "oee", "sse", "products", "periods_short"});
  for (std::size_t g = 0; g < metrics.groups.size(); ++g) {
    const GroupMetrics& group = metrics.groups[g];
    table.add({names[g], Cell::exact(group.tools), group.oee, group.sse});
    partition::add_members(table, model.products, metrics.members[g]);
    table.add({group.periods_short});
  }
  return table;
}

void add_group_charts(const Model& model, const Metrics& metrics,
                      const partition::GroupNames& names, Report& report) {
  constexpr std::size_t kMaxCharts = 12;
  std::vector<std::size_t> order(metrics.groups.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(),
                           [&](std::size_t g) { return metrics.groups[g].tools; });
  order.resize(std::min(order.size(), kMaxCharts));
  for (const std::size_t g : order) {
    const GroupMetrics& group = metrics.groups[g];
    std::vector<double> needed = load_of(model, metrics.members[g]);
    for (double& load : needed) load = load > 0 ? load / (group.oee * model.oee.tool_minutes) : 0;
    report.charts.push_back(
        {.kind = Chart::kLines,
         .title = fmt::format("Group {}: {}", isolated(readable(names[g])),
                              counted(metrics.members[g].size(), "product")),
         .y_title = "tools",
         .labels = model.periods,
         .series = {{"demand", Series::kPlain, needed},
                    {"tools", Series::kLimit, std::vector(needed.size(), group.tools)}},
         .small = true,
         .from_zero = true});
  }
  if (order.size() < metrics.groups.size()) {
    report.charts.back().note = fmt::format("These are the {} largest of {}.", order.size(),
                                            counted(metrics.groups.size(), "group"));
  }
}

void add_front(const Model& model, const std::vector<Genome>& front, Report& report) {
  ResultTable points = figures_table("tradeoff");
  ResultTable plans("tradeoff_products", {"plan", "product", "group"});
  Series curve{"plans", Series::kPoints};
  for (std::size_t i = 0; i < front.size(); ++i) {
    const Metrics metrics = compute_metrics(model, front[i]);
    add_metrics(points, i + 1, metrics);
    curve.x.push_back(metrics.atr);
    curve.y.push_back(metrics.sse);
    partition::add_assignments(plans, model.products, metrics.members, {}, {i + 1});
  }
  report.charts.push_back({Chart::kLines, "ATR against SSE", "ATR", "SSE", {}, {curve}});
  plans.leave_out_of_text();
  report.tables.push_back(std::move(points));
  report.tables.push_back(std::move(plans));
}

}  // namespace

Report make_report(const Model& model, const std::optional<NamedLines>& lines,
                   const Regrouped& solution, partition::GroupNames names) {
  if (lines && names.names.empty()) names = lines->names_in(solution.plan);
  const Metrics metrics = compute_metrics(model, solution.plan);
  const u32 count = model.demand.products();
  ResultTable products("products", {"product", "group"});
  partition::add_assignments(products, model.products, metrics.members, names);
  products.leave_out_of_text();

  ResultTable comparison = figures_table("comparison", lines.has_value());
  add_metrics(comparison, "this plan", metrics);
  if (lines) comparison.add({moves_by_name(*lines, solution.plan, names).size()});
  std::string others;
  const auto compare_with = [&](const char* name, const Genome& plan) {
    const Metrics other = compute_metrics(model, plan);
    add_metrics(comparison, name, other);
    if (lines) comparison.add({lines->current.moves_in(put_on_lines(lines->current, plan))});
    others += fmt::format("{}{} {}", others.empty() ? "" : ", ", name,
                          readable(other.value(model.objective)));
  };
  const auto compare_if_allowed = [&](const char* name, const Genome& plan) {
    if (broken_rules(model, plan).empty()) compare_with(name, plan);
  };
  if (lines && lines->current.movable() == count) compare_with("current", lines->current.line_of);
  if (solution.greedy) compare_if_allowed("greedy", *solution.greedy);
  compare_if_allowed("all apart", partition::singletons(count));
  compare_if_allowed("all together", Genome(count));

  Report report;
  const bool by_atr = model.objective == Objective::kAtr;
  report.objective = by_atr ? Cell::exact(metrics.atr) : Cell(metrics.sse);
  report.set_proof(solution.optimal, solution.bound);
  report.violations = broken_rules(model, solution.plan);
  double periods_short = 0;
  for (const GroupMetrics& group : metrics.groups) periods_short += group.periods_short;
  const double share_short =
      periods_short / model.demand.periods / static_cast<double>(metrics.groups.size());
  report.metrics = {{"atr", Cell::exact(metrics.atr)},
                    {"sse", metrics.sse},
                    {"str", metrics.str},
                    {"cv", metrics.cv},
                    {"groups", metrics.groups.size()},
                    {"products", count},
                    {"periods", model.demand.periods},
                    {"periods_short", Cell::exact(periods_short)},
                    {"share_short", share_short}};
  report.decision = fmt::format("Run the {} in {} of tools, as listed below. That takes {} in all.",
                                counted(count, "product"), counted(metrics.groups.size(), "group"),
                                counted(static_cast<std::size_t>(metrics.atr), "tool"));
  report.summary = {
      {by_atr ? "ATR" : "SSE",
       fmt::format(
           "{}, with {} in {}",
           by_atr ? counted(static_cast<std::size_t>(metrics.atr), "tool") : readable(metrics.sse),
           counted(count, "product"), counted(metrics.groups.size(), "group"))},
      {"Short",
       fmt::format(
           "a group lacks tools in {} of the periods{}", percent(share_short),
           model.oee.safety_factor == 0 && periods_short > 0
               ? ", since they are sized for mean demand; --service-level sizes them for more"
               : "")}};
  if (!others.empty()) report.summary.emplace_back("Against", others);
  report.tables = {std::move(products), std::move(comparison), groups_table(model, metrics, names)};
  if (!solution.front.empty()) add_front(model, solution.front, report);
  add_group_charts(model, metrics, names, report);
  if (lines) add_moves(model, *lines, solution, names, report);
  return report;
}

}  // namespace fabevo::grouping
