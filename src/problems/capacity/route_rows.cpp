#include "src/problems/capacity/route_rows.hpp"

#include <fmt/core.h>

#include <numeric>
#include <ranges>

#include "src/io/text.hpp"
#include "src/report/format.hpp"

namespace fabevo::capacity {
namespace {

constexpr u32 kMaxProducts = 100'000;
constexpr Range kUph{1e-9, 1e12};

/// Whether rows may be for some scenarios or periods only.
bool has_scopes(const Table& table) { return table.has("scenario") || table.has("period"); }

/// A row with no rate is left out, unless it may take the place of another that has one.
Table without_unable(Table table) {
  const std::vector<bool> unable = find_unable(table, "product", "uph", true);
  if (!has_scopes(table)) table.leave_out(unable);
  return table;
}

/// The places of a product's operations in the order of their numbers, if all are numbers or have
/// one after the same word, as OP10 does. Otherwise in the order of the table.
std::vector<std::size_t> sequence_of(const std::vector<Routes::Operation>& operations) {
  std::vector<std::size_t> order(operations.size());
  std::iota(order.begin(), order.end(), 0);
  std::vector<double> numbers;
  std::set<std::string> words;
  for (const Routes::Operation& operation : operations) {
    const std::string_view name = operation.name;
    const std::size_t first = std::min(name.find_first_of("0123456789"), name.size());
    const auto number =
        parse_number(name.substr(first, name.find(' ', first) - first), DecimalMark::kPoint);
    if (!number) return order;
    numbers.push_back(*number);
    words.insert(fold(name.substr(0, first)));
  }
  if (words.size() == 1)
    std::ranges::stable_sort(order, {}, [&](std::size_t place) { return numbers[place]; });
  return order;
}

}  // namespace

RouteRows::RouteRows(Table table, Model& model)
    : model_(model),
      table_(without_unable(std::move(table))),
      scopes_(table_, model.all_scenarios),
      uph_(has_scopes(table_) ? table_.numbers("uph", {0, kUph.most}, kNotGiven)
                              : table_.numbers("uph", kUph)),
      teep_(table_.numbers("teep", kPositiveShare, 1)),
      yield_(table_.numbers("yield", kPositiveShare, 1)),
      routes_(read_routes(table_, "product", model.machines, true)) {
  if (routes_.jobs.size() > kMaxProducts)
    table_.fail(fmt::format("there may be at most {} products", kMaxProducts));
  read_held(model.machines);
  for (const auto& operations : routes_.operations) {
    for (const Routes::Operation& operation : operations)
      model.operations.push_back(operation.name);
  }
  model.products = routes_.jobs;
  model.holds_others = table_.has("with");
}

void RouteRows::read_held(const NameIndex& machines) {
  with_.resize(table_.rows());
  const u32 index = table_.column_index("with");
  std::map<std::vector<u32>, u32> lists;
  for (u32 row = 0; row < table_.rows(); ++row) {
    if (table_.text(row, index).empty()) continue;
    std::vector<u32> types = machines_in(table_, row, index, machines);
    std::ranges::sort(types);
    std::vector<u32> all = machines_in(table_, row, table_.column_index("machine"), machines);
    const auto twice = std::ranges::find_if(types, [&](u32 type) {
      return std::ranges::count(types, type) > 1 || std::ranges::count(all, type) > 0;
    });
    if (twice != types.end()) {
      table_.fail(row, index,
                  quote(machines[*twice]) +
                      " is named twice in this row, which holds one machine of each type");
    }
    const auto [list, is_new] = lists.emplace(types, 0);
    if (is_new) list->second = held_.add(types);
    with_[row] = list->second;
  }
}

void RouteRows::add_alternatives(const Routes::Operation& operation, u32 period,
                                 RouteSheet& routes) const {
  std::vector<u32> rows;
  for (const Routes::Alternative& own : operation.alternatives) {
    const auto is_same = [&](const Routes::Alternative& other) {
      return other.machine == own.machine && with_[other.row] == with_[own.row];
    };
    if (&*std::ranges::find_if(operation.alternatives, is_same) != &own) continue;
    rows.clear();
    for (const Routes::Alternative& other : operation.alternatives) {
      if (is_same(other)) rows.push_back(other.row);
    }
    const u32 row = scopes_.pick(rows, period, "machine");
    if (row != kNone && kUph.holds(uph_[row]))
      routes.alternatives.push_back({own.machine, 1 / (uph_[row] * teep_[row]), with_[row]});
  }
}

/// The yield of an operation, from the rows that give one and are meant most for the period. Those
/// must agree.
double RouteRows::yield_of(const Routes::Operation& operation, u32 period) const {
  u32 given = kNone;
  u32 best = 1;
  for (const auto [machine, row] : operation.alternatives) {
    const u32 rank = scopes_.rank(row, period);
    if (rank < best || table_.is_missing(row, "yield")) continue;
    if (given != kNone && rank == best && yield_[row] != yield_[given]) {
      table_.fail(
          row, "yield",
          fmt::format(
              "this operation has a yield of {} in row {}, and has one for all its machines",
              yield_[given], table_.row_number(given)));
    }
    given = row;
    best = rank;
  }
  return given != kNone ? yield_[given] : 1;
}

void RouteRows::add_yields(const std::vector<Routes::Operation>& operations, u32 period,
                           RouteSheet& routes) const {
  std::vector<double>& remaining = routes.remaining_yield;
  const std::size_t first = remaining.size();
  remaining.resize(first + operations.size());
  const std::vector<std::size_t> sequence = sequence_of(operations);
  double share = 1;
  for (const std::size_t place : std::views::reverse(sequence)) {
    const Routes::Operation& operation = operations[place];
    remaining[first + place] = share *= yield_of(operation, period);
    if (!kPositiveShare.holds(share)) {
      table_.fail(operation.alternatives.front().row, "yield",
                  "the yields from here on leave less than one unit in a million");
    }
  }
  if (share < 1 && !std::ranges::is_sorted(sequence)) {
    table_.warn_once(
        Table::kOperationsByNumber,
        fmt::format("the yields were taken in the order of the operations' numbers, and not of the "
                    "rows, as for {}; "
                    "if the numbers are only codes, put a step's number and a blank before each",
                    quote(table_.text(operations.front().alternatives.front().row, "product"))));
  }
}

RouteRows::Sheet RouteRows::sheet_for(u32 period) const {
  RouteSheet routes;
  routes.held = held_;
  Sheet sheet;
  u32 number = 0;
  for (const auto& operations : routes_.operations) {
    if (table_.has("yield")) add_yields(operations, period, routes);
    u32& blocked = sheet.blocked.emplace_back(kNone);
    u32& passed_over = sheet.passed_over.emplace_back(kNone);
    const std::size_t first = routes.alternatives.size();
    for (const Routes::Operation& operation : operations) {
      add_alternatives(operation, period, routes);
      routes.end_operation();
      const bool is_needed = std::ranges::any_of(
          operation.alternatives, [&](const auto& alt) { return scopes_.is_in_scenario(alt.row); });
      if (routes.alternatives_of(number).empty()) (is_needed ? blocked : passed_over) = number;
      ++number;
    }
    if (routes.alternatives.size() == first && blocked == kNone) std::swap(blocked, passed_over);
    routes.end_product();
  }
  sheet.routes = std::make_shared<const RouteSheet>(std::move(routes));
  return sheet;
}

void RouteRows::note_gaps(const Scenario& scenario, u32 period, u32 product, const Sheet& sheet) {
  const auto describe = [&](u32 operation, bool with_period) {
    return fmt::format(
        "operation {} of {}{}{}", quote(model_.operations[operation]),
        quote(model_.products[product]),
        scopes_.names_scenarios() ? " in scenario " + quote(scenario.name) : "",
        with_period && scenario.calendar ? " in period " + quote(scenario.label(period)) : "");
  };
  if (sheet.blocked[product] != kNone)
    blocked_.emplace(product, describe(sheet.blocked[product], true));
  if (sheet.passed_over[product] != kNone)
    passed_over_.emplace(product, describe(sheet.passed_over[product], false));
}

void RouteRows::fill(const Scenario& scenario, Horizon& horizon) {
  if (scopes_.names_scenarios()) common_.reset();
  for (u32 t = 0; Horizon::Period& period : horizon.periods) {
    std::optional<Sheet> own;
    std::optional<Sheet>& slot = scopes_.names(t) ? own : common_;
    const Sheet& sheet = slot ? *slot : slot.emplace(sheet_for(t));
    period.routes = sheet.routes;
    for (Demand& demand : period.demands) {
      demand.can_be_made = sheet.blocked[demand.product] == kNone;
      note_gaps(scenario, t, demand.product, sheet);
    }
    ++t;
  }
}

void RouteRows::warn_of_gaps() const {
  if (!blocked_.empty()) {
    table_.warn(
        fmt::format("a product is not made where no machine can do one of its operations, "
                    "which holds for {}, as for {}",
                    counted(blocked_.size(), "product"), blocked_.begin()->second));
  }
  if (!passed_over_.empty()) {
    table_.warn(
        fmt::format("an operation that has rows only for other scenarios was taken not to be "
                    "needed, which holds for {}, as for {}",
                    counted(passed_over_.size(), "product"), passed_over_.begin()->second));
  }
}

}  // namespace fabevo::capacity
