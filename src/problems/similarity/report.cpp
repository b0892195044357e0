#include <algorithm>

#include "src/problems/similarity/tables.hpp"

#include <fmt/core.h>

#include "src/io/text.hpp"
#include "src/problems/partition/plan.hpp"
#include "src/report/format.hpp"

namespace fabevo::similarity {
namespace {

ResultTable pairs_within(const Model& model, const Matrix& matrix,
                         const std::vector<partition::Members>& sets) {
  ResultTable table("pairs", {"a", "b", "similarity"});
  std::size_t count = 0;
  for (const partition::Members& set : sets) count += set.size() * (set.size() - 1) / 2;
  table.reserve(count);
  for (const partition::Members& set : sets) {
    for (std::size_t a = 0; a < set.size(); ++a) {
      for (std::size_t b = a + 1; b < set.size(); ++b)
        table.add({model.orders[set[a]], model.orders[set[b]], matrix.at(set[a], set[b])});
    }
  }
  return table;
}

/// The matrix as a heat map. With very many orders, each cell is the mean over two runs of them.
Chart heat_map(const Model& model, const Matrix& matrix,
               const std::vector<partition::Members>& sets) {
  constexpr std::size_t kMaxCells = 100;
  std::vector<u32> order;
  for (const partition::Members& set : sets) order.insert(order.end(), set.begin(), set.end());
  const std::size_t run = divide_up(order.size(), kMaxCells);
  const auto run_from = [&](std::size_t first) {
    return std::span(order).subspan(first, std::min(run, order.size() - first));
  };
  Chart chart{Chart::kHeatMap, sets.size() > 1 ? "Similarity of the orders, batch by batch"
                                               : "Similarity of the orders"};
  if (run > 1) {
    chart.note = fmt::format(
        "Each row and column is the mean of {} orders, and has the name of the first.", run);
  }
  for (std::size_t row = 0; row < order.size(); row += run) {
    chart.labels.push_back(model.orders[order[row]]);
    Series& series = chart.series.emplace_back();
    for (std::size_t column = 0; column < order.size(); column += run) {
      double sum = 0;
      for (const u32 a : run_from(row)) {
        for (const u32 b : run_from(column)) sum += matrix.at(a, b);
      }
      series.y.push_back(sum / static_cast<double>(run_from(row).size() * run_from(column).size()));
    }
  }
  return chart;
}

void add_uncovered(const Model& model, std::span<const double> hours, Report& report) {
  ResultTable table("uncovered", {"workstation", "bucket", "hours"});
  double total = 0;
  for (std::size_t cell = 0; cell < hours.size(); ++cell) {
    if (hours[cell] > 0) {
      table.add({model.workstations[cell / model.buckets.size()],
                 model.buckets[cell % model.buckets.size()], hours[cell]});
    }
    total += hours[cell];
  }
  report.metrics.emplace_back("uncovered_hours", total);
  report.summary.emplace_back(
      "Uncovered", total == 0
                       ? "nothing: the freed lots and idle time are enough"
                       : fmt::format("{} hours, which neither the freed lots nor idle time give",
                                     readable(total, kDigitsForDetail)));
  report.tables.push_back(std::move(table));
}

Fields sizes_of(const Model& model) {
  return {{"orders", model.orders.size()},
          {"workstations", model.workstations.size()},
          {"buckets", model.workloads.kernel_data().buckets}};
}

}  // namespace

Report pairs_report(const Model& model, const Matrix& matrix) {
  Report report;
  report.maximized = true;
  report.metrics = sizes_of(model);
  report.tables.push_back(pairs_within(model, matrix, {partition::singletons(matrix.orders)}));
  report.charts = {heat_map(model, matrix, {partition::singletons(matrix.orders)})};
  const ResultTable& pairs = report.tables.front();
  report.summary = {{"Compared", fmt::format("{} of {}", counted(pairs.rows(), "pair"),
                                             counted(matrix.orders, "order"))}};
  report.decision = "There is only one order, and nothing to compare it with.";
  if (pairs.rows() == 0) return report;
  std::size_t most = 0;
  for (std::size_t row = 1; row < pairs.rows(); ++row) {
    if (pairs.at(row, 2).number() > pairs.at(most, 2).number()) most = row;
  }
  const std::string both =
      fmt::format("{} and {}", isolated(pairs.shown(most, 0)), isolated(pairs.shown(most, 1)));
  report.summary.emplace_back("Most alike", fmt::format("{}, at {}", both, pairs.shown(most, 2)));
  report.decision = fmt::format("Of the {}, {} load the factory most alike.",
                                counted(matrix.orders, "order"), both);
  return report;
}

Report rush_report(const Model& model, u32 rush, std::span<const double> similarity) {
  constexpr std::size_t kWorkstationsShown = 3;
  const std::vector<Donor> donors = exchange(model, rush, similarity);
  ResultTable ranking("exchange", {"order", "similarity", "lots_taken", "lots"});
  ResultTable reasons("differences", {"order", "workstation", "score", "similarity_lost"});
  ResultTable pairs("pairs", {"a", "b", "similarity"});
  pairs.leave_out_of_text();
  double missing = model.lots[rush];
  std::string sources;
  for (const Donor& donor : donors) {
    const std::string& name = model.orders[donor.order];
    ranking.add({name, donor.similarity, Cell::exact(donor.lots_taken),
                 Cell::exact(model.lots[donor.order])});
    pairs.add({model.orders[rush], name, donor.similarity});
    for (const Difference& difference : differences(model, rush, donor.order, kWorkstationsShown)) {
      reasons.add(
          {name, model.workstations[difference.workstation], difference.score, difference.loss});
    }
    missing -= donor.lots_taken;
    if (donor.lots_taken > 0) {
      sources += fmt::format("{}{} of {}", sources.empty() ? "" : ", ", readable(donor.lots_taken),
                             isolated(name));
    }
  }

  Report report;
  report.maximized = true;
  if (!donors.empty()) report.objective = donors.front().similarity;
  report.set_proof(true, {});
  if (missing > model.lots[rush] * 1e-12) {
    report.violations.push_back(
        fmt::format("{} has {} lots, which is {} more than all the {} orders",
                    quote(model.orders[rush]), readable(model.lots[rush]), readable(missing),
                    std::ranges::count(model.movable, false) == 0 ? "scheduled" : "movable"));
  }
  report.metrics = sizes_of(model);
  report.metrics.emplace_back("rush_lots", Cell::exact(model.lots[rush]));
  report.summary = {
      {"Exchange", fmt::format("{} takes its lots from: {}", isolated(model.orders[rush]),
                               sources.empty() ? "no order" : sources)}};
  report.decision = fmt::format(
      "To make room for the rush order {}, hold back lots of the orders most like it: {}.",
      isolated(model.orders[rush]), sources.empty() ? "none" : sources);
  if (!donors.empty()) {
    report.charts = {Chart::bars("Similarity to " + isolated(model.orders[rush]), "similarity",
                                 ranking, "order", {"similarity"})};
  }
  report.tables = {std::move(ranking), std::move(reasons), std::move(pairs)};
  add_uncovered(model, uncovered_hours(model, rush, donors), report);
  return report;
}

Report batches_report(const Model& model, const Matrix& matrix, u32 size,
                      const BoundedPlan<Genome>& batches, const partition::GroupNames& names) {
  const std::vector<partition::Members> sets = partition::groups_of(batches.plan);
  ResultTable orders("orders", {"order", "batch"});
  partition::add_assignments(orders, model.orders, sets, names);
  ResultTable overview("batches", {"batch", "similarity", "orders"});
  Report report;
  double total = 0;
  for (std::size_t batch = 0; batch < sets.size(); ++batch) {
    total += matrix.sum_within(sets[batch]);
    overview.add({names[batch], matrix.sum_within(sets[batch])});
    partition::add_members(overview, model.orders, sets[batch]);
    if (sets[batch].size() > size) {
      report.violations.push_back(fmt::format("the batch of {} has {} orders, which is {} too many",
                                              quote(model.orders[sets[batch][0]]),
                                              sets[batch].size(), sets[batch].size() - size));
    }
  }
  if (const u32 most = divide_up(matrix.orders, size); sets.size() > most) {
    report.violations.push_back(
        fmt::format("there are {} batches, which is {} too many", sets.size(), sets.size() - most));
  }
  ResultTable pairs = pairs_within(model, matrix, sets);
  orders.leave_out_of_text();
  pairs.leave_out_of_text();

  report.maximized = true;
  report.objective = total;
  report.set_proof(batches.optimal, batches.bound);
  report.metrics = sizes_of(model);
  report.metrics.emplace_back("batches", sets.size());
  report.decision = fmt::format(
      "Release the {} in {}, as listed below, so that orders that load the factory alike run "
      "together.",
      counted(matrix.orders, "order"), counted(sets.size(), "batch"));
  report.summary = {
      {"Similarity", fmt::format("{} in all, over {} in {}", readable(total),
                                 counted(pairs.rows(), "pair"), counted(sets.size(), "batch"))}};
  report.charts = {heat_map(model, matrix, sets)};
  report.tables = {std::move(orders), std::move(overview), std::move(pairs)};
  return report;
}

}  // namespace fabevo::similarity
