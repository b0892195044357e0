#include "src/problems/grouping/lines.hpp"

#include <fmt/core.h>

#include "src/io/text.hpp"
#include "src/problems/common/reading.hpp"
#include "src/report/format.hpp"

namespace fabevo::grouping {
namespace {

std::string text_of(const Cell& name) {
  return name.text() != nullptr ? *name.text() : fmt::format("{}", std::get<i64>(name.value()));
}

/// What the moves are measured against: today's groups or, if products are new, the best plan with
/// the fewest moves. An evaluation may have neither.
std::optional<Metrics> baseline_of(const Model& model, const Current& current,
                                   const Regrouped& solution) {
  if (current.movable() == model.demand.products()) return compute_metrics(model, current.line_of);
  if (solution.savings.empty()) return std::nullopt;
  return compute_metrics(model, solution.savings.front());
}

std::string decision_for(const Model& model, std::size_t moves, const Metrics& after,
                         const std::optional<Metrics>& before) {
  const std::string action =
      moves == 0 ? "Move no product" : fmt::format("Move {}", counted(moves, "product"));
  const auto tools = [](double count) { return counted(static_cast<std::size_t>(count), "tool"); };
  if (before && model.objective == Objective::kAtr && after.atr < before->atr) {
    return fmt::format("{}, and save {} of {}.", action,
                       readable(Cell::exact(before->atr - after.atr)), tools(before->atr));
  }
  if (before && model.objective == Objective::kSse && after.sse < before->sse) {
    return fmt::format("{}, and lower SSE from {} to {}. That takes {} in all.", action,
                       readable(before->sse), readable(after.sse), tools(after.atr));
  }
  return fmt::format("{}. That takes {} in all.", action, tools(after.atr));
}

void add_savings(const Model& model, const Current& current, std::span<const Genome> plans,
                 const Metrics& before, Report& report) {
  const bool by_atr = model.objective == Objective::kAtr;
  ResultTable table("savings", {"moves", "tools_saved", "atr", "sse"});
  Series curve{"saved", Series::kSteps};
  const u32 last = current.max_moves ? current.limit() : current.moves_in(plans.back());
  Metrics best;
  for (u32 moves = current.moves_in(plans.front()); moves <= last; ++moves) {
    if (!plans.empty() && current.moves_in(plans.front()) == moves) {
      best = compute_metrics(model, plans.front());
      plans = plans.subspan(1);
    }
    table.add({moves, Cell::exact(before.atr - best.atr), Cell::exact(best.atr), best.sse});
    curve.x.push_back(moves);
    curve.y.push_back(before.value(model.objective) - best.value(model.objective));
  }
  table.lead();
  report.tables.insert(report.tables.begin() + 2, std::move(table));
  if (curve.x.size() < 2) return;
  report.charts.insert(report.charts.begin(),
                       {.kind = Chart::kLines,
                        .title = by_atr ? "Tools saved for each number of moves"
                                        : "SSE saved for each number of moves",
                        .x_title = "moves",
                        .y_title = by_atr ? "tools" : "SSE",
                        .series = {std::move(curve)},
                        .from_zero = true});
}

}  // namespace

NamedLines read_lines(const Table& table, const NameIndex& products) {
  NamedLines lines{{0, std::vector<u32>(products.size(), kNone)}, {}};
  std::vector<std::string> gone;
  NameIndex listed;
  for (const u32 row : list_once(table, "product", listed)) {
    const std::string_view name = table.name(row, "product");
    u32 product =
        products.find(name) != kNone ? products.find(name) : products.find(unguarded(name));
    if (product == kNone) product = products.find_code(name, table);
    if (product == kNone) {
      gone.emplace_back(name);
      continue;
    }
    if (lines.current.line_of[product] != kNone)
      table.fail(row, "product", quote(products[product]) + " has an earlier row");
    lines.current.line_of[product] = lines.names.add(unguarded(table.name(row, "group")));
  }
  lines.current.lines = lines.names.size();
  if (lines.current.lines == 0) {
    table.fail(fmt::format("none of these products is in the demand table{}",
                           suggestion(gone.front(), products.list())));
  }
  std::vector<std::string> added;
  for (u32 product = 0; product < products.size(); ++product) {
    if (lines.current.line_of[product] == kNone) added.push_back(products[product]);
  }
  table.describe(fmt::format("{} in {}{}", counted(lines.current.movable(), "product"),
                             span_of(lines.names.list(), "group"),
                             added.empty() ? "" : ", with " + span_of(added, "new product")));
  if (!gone.empty()) {
    table.warn(fmt::format("these products are not in the demand table, and were left out: {}{}",
                           some_of(gone), suggestion(gone.front(), added)));
  }
  for (u32 row = 0; row < table.rows(); ++row) lines.names.add(unguarded(table.text(row, "group")));
  return lines;
}

partition::GroupNames NamedLines::names_in(const Genome& plan) const {
  const bool are_numbers = partition::are_numbers(names);
  NameIndex used = names;
  std::vector<u32> numbers;
  i64 next = 0;
  for (const std::string& name : names.list())
    next = std::max<i64>(next, are_numbers ? std::stoll(name) : 0);
  for (const partition::Members& group : partition::groups_of(plan)) {
    u32 number = plan[group.front()];
    if (number >= current.lines) {
      for (number = used.size();
           used.add(fmt::format("{}{}", are_numbers ? "" : "New ", ++next)) != number;) {
      }
    }
    numbers.push_back(number);
  }
  partition::GroupNames found;
  for (const u32 number : numbers)
    found.names.push_back(are_numbers ? Cell(std::stoll(used[number])) : Cell(used[number]));
  return found;
}

std::vector<std::pair<u32, Cell>> moves_by_name(const NamedLines& lines, const Genome& plan,
                                                const partition::GroupNames& names) {
  std::vector<std::pair<u32, Cell>> moves;
  for (std::size_t group = 0; const partition::Members& members : partition::groups_of(plan)) {
    const Cell name = names[group++];
    const u32 line = lines.names.find(text_of(name));
    for (const u32 product : members) {
      if (lines.current.is_move(product, line)) moves.emplace_back(product, name);
    }
  }
  std::ranges::sort(moves, {}, &std::pair<u32, Cell>::first);
  return moves;
}

void add_moves(const Model& model, const NamedLines& lines, const Regrouped& solution,
               const partition::GroupNames& names, Report& report) {
  const Current& current = lines.current;
  const bool are_numbers = partition::are_numbers(lines.names);
  ResultTable table("moves", {"product", "from", "to"});
  for (const auto& [product, to] : moves_by_name(lines, solution.plan, names)) {
    const std::string& from = lines.names[current.line_of[product]];
    table.add({model.products[product], are_numbers ? Cell(std::stoll(from)) : Cell(from), to});
  }
  const std::size_t moves = table.rows();
  if (solution.moves_needed > current.limit()) {
    report.violations.push_back(
        fmt::format("the rules cannot be met in fewer than {}, and --max-moves is {}",
                    counted(solution.moves_needed.value_or(0), "move"), current.limit()));
  } else if (solution.moves_needed) {
    report.violations.push_back(
        fmt::format("no plan was found that meets the rules in fewer than {}, though one may "
                    "exist; try --method exact",
                    counted(moves, "move")));
  } else if (moves > current.limit()) {
    report.violations.push_back(fmt::format("the plan makes {}, and --max-moves is {}",
                                            counted(moves, "move"), current.limit()));
  }
  const std::optional<Metrics> before = baseline_of(model, current, solution);
  report.decision = decision_for(model, moves, compute_metrics(model, solution.plan), before);
  report.summary.insert(report.summary.begin() + 1, {"Moves", report.decision});
  report.metrics.emplace_back("moves", moves);
  table.lead();
  report.tables.insert(report.tables.begin() + 1, std::move(table));
  if (before && !solution.savings.empty())
    add_savings(model, current, solution.savings, *before, report);
}

}  // namespace fabevo::grouping
