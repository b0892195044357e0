#include "src/problems/lattice/tables.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <ranges>

#include "src/io/text.hpp"
#include "src/report/format.hpp"

namespace fabevo::lattice {
namespace {

Cell count_cell(u128 count) { return Cell::exact(static_cast<long double>(count)); }

double share_of(long double part, long double whole) {
  return whole == 0 ? 0 : static_cast<double>(part / whole);
}

/// The chosen views, largest first, so that a view comes after the one that it is built from.
std::vector<u32> chosen_views(const Model& model, const Genome& plan) {
  std::vector<u32> chosen;
  for (auto view = static_cast<u32>(model.views.size()); view-- > 0;) {
    if (test_bit(plan.data(), view)) chosen.push_back(view);
  }
  std::ranges::stable_sort(chosen, std::greater(),
                           [&](u32 view) { return model.views[view].rows; });
  return chosen;
}

ResultTable views_table(const Model& model, const ReferenceResult& reference,
                        const std::vector<u32>& chosen) {
  std::vector<u32> served(model.views.size());
  std::vector<double> frequency(model.views.size());
  for (u32 query = 0; query < model.views.size(); ++query) {
    const u32 source = reference.query_source[query];
    if (source == kNone) continue;
    ++served[source];
    frequency[source] += model.views[query].frequency;
  }
  ResultTable table("views", {"view", "rows", "views_served", "frequency_served", "built_from"});
  table.leave_off_terminal({"built_from"});
  for (const u32 view : chosen) {
    const u32 source = reference.update_source[view];
    table.add({model.views[view].name, model.views[view].rows, served[view],
               Cell::exact(frequency[view]),
               source == kNone ? Cell() : Cell(model.views[source].name)});
  }
  return table;
}

std::vector<std::string> violations(const Model& model, const Solution& solution) {
  std::vector<std::string> found;
  if (solution.reference.space > model.budget) {
    found.push_back(fmt::format("the views have {} {}, which is {} over the budget",
                                solution.reference.space, model.budget_unit(),
                                solution.reference.space - model.budget));
  }
  u64 columns = 0;
  for (u32 view = 0; view < model.views.size(); ++view) {
    if (test_bit(solution.plan.data(), view)) {
      columns |= model.views[view].columns;
    } else if (model.views[view].kept) {
      found.push_back(fmt::format("the kept view {} is missing", quote(model.views[view].name)));
    }
  }
  const Schema& schema = model.schema;
  for (std::size_t d = 0; model.cover_dimensions && d < schema.dimension_names().size(); ++d) {
    if ((columns & schema.dimension_columns()[d]) == 0) {
      found.push_back(
          fmt::format("no view has the dimension {}", quote(schema.dimension_names()[d])));
    }
  }
  return found;
}

std::string describe_saving(double cost, double no_views, std::optional<double> greedy) {
  const auto against = [cost](double other, const char* name) {
    constexpr double kRounding = 1e-15;
    const double saving = share_of(other - cost, other);
    if (std::abs(saving) < kRounding) return fmt::format("the same as {}", name);
    return fmt::format("{} {} than {}", percent(std::abs(saving)), saving > 0 ? "less" : "more",
                       name);
  };
  return against(no_views, "with no views") + (greedy ? ", " + against(*greedy, "greedy") : "");
}

Chart cost_chart(const Model& model, const Solution& solution, double cost, double no_views) {
  const auto space = static_cast<double>(solution.reference.space);
  Series greedy{"greedy, as it adds views", Series::kSteps, {no_views}, {0}};
  for (const auto& [used, reached] : std::views::reverse(solution.greedy.steps)) {
    greedy.x.push_back(used);
    greedy.y.push_back(reached);
  }
  if (greedy.x.size() == 1) greedy.name = "no views";
  Chart chart{Chart::kLines, "Cost against budget",
              fmt::format("{} of the chosen views", model.budget_unit()), "rows read"};
  chart.series = {std::move(greedy), {"this plan", Series::kPoints, {cost}, {space}}};
  u128 all_space = 0;
  for (const View& view : model.views) all_space += model.budget_in_bytes ? view.bytes : view.rows;
  if (model.budget <= all_space) {
    const auto budget = static_cast<double>(model.budget);
    chart.series.push_back({"budget", Series::kLimit, {cost, no_views}, {budget, budget}});
  }
  return chart;
}

Chart levels_chart(const Model& model, const std::vector<u32>& chosen) {
  std::map<int, std::pair<u32, u32>> levels;
  for (const View& view : model.views) ++levels[std::popcount(view.columns)].second;
  for (const u32 view : chosen) ++levels[std::popcount(model.views[view].columns)].first;
  ResultTable table("", {"level", "chosen"});
  for (const auto& [level, counts] : levels) {
    table.add({fmt::format("{} ({})", counted(level, "column"), readable(Cell(counts.second))),
               counts.first});
  }
  Chart chart = Chart::bars("Chosen views by level", "views chosen", table, "level", {"chosen"});
  if (chart.note.empty()) {
    chart.note =
        "In brackets: the views listed. A view's columns include all that they roll up to.";
  }
  return chart;
}

}  // namespace

void show_size(Report& report, double bytes) {
  std::erase_if(report.summary, [](const auto& line) { return line.first == "Size"; });
  report.summary.emplace_back("Size",
                              fmt::format("about {} on disk, with indexes", readable_size(bytes)));
}

Report make_report(const Model& model, const Solution& solution) {
  const Cost cost = cost_of(model, solution.plan, solution.reference);
  const std::vector<u32> chosen = chosen_views(model, solution.plan);
  long double no_views = 0;
  for (const View& view : model.views)
    no_views += static_cast<long double>(view.frequency) * model.base_rows;
  const auto space = static_cast<long double>(solution.reference.space);
  u128 rows = 0;
  u128 bytes = 0;
  bool knows_bytes =
      std::ranges::any_of(model.views, [](const View& view) { return view.bytes > 0; });
  for (const u32 view : chosen) {
    rows += model.views[view].rows;
    bytes += model.views[view].bytes;
    knows_bytes &= model.views[view].bytes > 0;
  }

  Report report;
  report.objective = Cell::exact(cost.total());
  report.set_proof(solution.optimal, solution.bound);
  report.violations = violations(model, solution);
  report.metrics = {{"query_cost", Cell::exact(cost.queries)},
                    {"update_cost", Cell::exact(cost.updates)},
                    {"no_views_cost", Cell::exact(no_views)},
                    {"greedy_cost", solution.greedy.cost},
                    {"views", chosen.size()},
                    {"rows", count_cell(rows)},
                    {"budget", count_cell(model.budget)},
                    {"base_rows", model.base_rows}};
  if (model.budget_in_bytes || knows_bytes) report.metrics.emplace_back("bytes", count_cell(bytes));
  report.decision = fmt::format(
      "Store {} of the {}, as listed below. The rows that the warehouse reads are then {}.",
      readable(Cell(chosen.size())), counted(model.views.size(), "view"),
      describe_saving(static_cast<double>(cost.total()), static_cast<double>(no_views), {}));
  report.summary = {
      {"Cost", fmt::format("{} rows read", readable(report.objective))},
      {"Saving", describe_saving(static_cast<double>(cost.total()), static_cast<double>(no_views),
                                 solution.greedy.cost)},
      {"Space",
       fmt::format("{} of {} {} ({}), in {} of {}", readable(count_cell(solution.reference.space)),
                   readable(count_cell(model.budget)), model.budget_unit(),
                   percent(share_of(space, static_cast<long double>(model.budget))),
                   readable(Cell(chosen.size())), counted(model.views.size(), "view"))}};
  if (knows_bytes) show_size(report, static_cast<double>(bytes));
  report.tables.push_back(views_table(model, solution.reference, chosen));
  report.charts = {
      cost_chart(model, solution, static_cast<double>(cost.total()), static_cast<double>(no_views)),
      levels_chart(model, chosen)};
  return report;
}

}  // namespace fabevo::lattice
