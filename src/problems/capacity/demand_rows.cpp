#include "src/problems/capacity/demand_rows.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "src/io/text.hpp"

namespace fabevo::capacity {
namespace {

constexpr double kWeeksPerMonth = 4.17;
constexpr Range kMoney{0, 1e12};

void warn_of_gaps(const Table& table, const Periods& periods) {
  const auto& line = periods.timeline();
  if (!line || line->only_numbers || line->unit == TimeUnit::kShift ||
      line->missing(line->step()) == 0)
    return;
  table.warn(
      fmt::format("periods are missing between the first, {}, and the last, {}, and nothing is "
                  "made in them: {}; "
                  "--period-order and --period-length say how to read the labels",
                  quote(periods.names().front()), quote(periods.names().back()), line->missing(1)));
}

}  // namespace

DemandRows::DemandRows(const Table& table, const Options& options, const Model& model)
    : table_(table) {
  const double divisor = options.has("monthly") ? kWeeksPerMonth : 1;
  const std::vector<double> min = table.numbers("min", kAmount);
  const std::vector<double> max = table.numbers("max", kAmount);
  const std::vector<double> yield = table.numbers("yield", kPositiveShare, 1);
  const std::vector<double> value = table.numbers("value", kMoney, 1);
  const std::vector<double> holding = table.numbers("holding", kMoney, 0);
  const std::vector<double> late = table.numbers("late", kMoney, kNotGiven);
  const std::vector<double> min_stock = table.numbers("min_stock", kAmount, kNotGiven);
  const std::vector<double> max_stock = table.numbers("max_stock", kAmount, kNotGiven);
  stock_ = table.numbers("stock", kAmount, kNotGiven);
  for (u32 row = 0; row < table.rows(); ++row) {
    const u32 product = model.products.require(table, row, "product", "routes");
    if (min[row] > max[row])
      table.fail(row, "min", fmt::format("{} is above the max, {}", min[row], max[row]));
    if (max_stock[row] != kNotGiven && min_stock[row] > max_stock[row]) {
      table.fail(row, "min_stock",
                 fmt::format("{} is above the max_stock, {}", min_stock[row], max_stock[row]));
    }
    Demand& demand = demands_.emplace_back(Demand{product, min[row] / divisor, max[row] / divisor,
                                                  yield[row], value[row], holding[row]});
    if (late[row] != kNotGiven) demand.late = late[row];
    if (min_stock[row] != kNotGiven) demand.min_stock = min_stock[row] / divisor;
    if (max_stock[row] != kNotGiven) demand.max_stock = max_stock[row] / divisor;
    if (stock_[row] != kNotGiven) stock_[row] /= divisor;
    rows_[std::string(table.text(row, "scenario").empty() ? "" : table.name(row, "scenario"))]
        .push_back(row);
  }
}

std::vector<u32> DemandRows::rows_of(const Scenario& scenario) const {
  std::vector<u32> rows;
  for (const auto& name : std::set<std::string_view>{"", scenario.name}) {
    if (const auto own = rows_.find(name); own != rows_.end())
      rows.insert(rows.end(), own->second.begin(), own->second.end());
  }
  if (rows.empty()) {
    table_.fail(
        fmt::format("no row is for the scenario {}, which another table names; a row with an "
                    "empty scenario holds for all",
                    quote(scenario.name)));
  }
  std::ranges::sort(rows);
  return rows;
}

Horizon DemandRows::read(Scenario& scenario) const {
  const std::vector<u32> rows = rows_of(scenario);
  std::map<u32, u32> place;  // Per product of the routes: its place in the horizon.
  PeriodLabels labels(table_, table_.column_index("period"));
  std::vector<u32> label_of;
  // A product's rows for all scenarios are listed in an order of their own.
  const auto is_for_all = [&](u32 row) { return table_.text(row, "scenario").empty(); };
  for (const u32 row : rows) {
    const u32 own = place.emplace(demands_[row].product, place.size()).first->second;
    if (table_.has("period"))
      label_of.push_back(labels.add_row((2 * own) + (is_for_all(row) ? 0 : 1), row));
  }
  if (table_.has("period")) {
    const Periods& periods = scenario.calendar.emplace(labels);
    periods.warn_of_labels(labels);
    periods.warn_of_order(labels);
    warn_of_gaps(table_, periods);
  }
  std::vector<ProductRows> products(place.size());
  for (std::size_t i = 0; const u32 row : rows) {
    ProductRows& own = products[place[demands_[row].product]];
    const auto [earlier, is_new] =
        (is_for_all(row) ? own.for_all : own.by_period)
            .emplace(scenario.calendar ? scenario.calendar->of(label_of[i++]) : 0, row);
    if (!is_new) table_.require_same(earlier->second, row, "product");
  }

  Horizon horizon{std::vector<Horizon::Period>(scenario.periods()), {}};
  for (ProductRows& own : products) {
    const bool has_own_stock = std::ranges::any_of(
        own.by_period, [&](const auto& entry) { return stock_[entry.second] != kNotGiven; });
    horizon.stock.push_back(opening_stock(has_own_stock ? own.by_period : own.for_all));
    own.by_period.insert(own.for_all.begin(), own.for_all.end());
    add_demands(own.by_period, horizon);
  }
  return horizon;
}

/// In a period without a row nothing is due. The other figures are then those of the product's last
/// row before it, or else of its first, whose min_stock does not hold yet.
void DemandRows::add_demands(const std::map<u32, u32>& rows, Horizon& horizon) const {
  u32 row = rows.begin()->second;
  for (u32 period = 0; period < horizon.periods.size(); ++period) {
    const auto found = rows.find(period);
    if (found != rows.end()) row = found->second;
    Demand& demand = horizon.periods[period].demands.emplace_back(demands_[row]);
    if (found == rows.end()) demand.min = demand.max = 0;
    if (period < rows.begin()->first) demand.min_stock = 0;
  }
}

double DemandRows::opening_stock(const std::map<u32, u32>& rows) const {
  double opening = 0;
  u32 given = kNone;
  for (const auto& [period, row] : rows) {
    if (stock_[row] <= 0) continue;
    if (opening > 0 && stock_[row] != opening) {
      table_.fail(
          row, "stock",
          fmt::format(
              "this is the stock before the first period, and row {} has another for the product",
              table_.row_number(given)));
    }
    opening = stock_[row];
    if (given == kNone) given = row;
  }
  if (given != kNone && given != rows.begin()->second) {
    table_.warn_once(
        Table::kLateStock,
        fmt::format("the stock in row {} was taken to be there before the first period: "
                    "only an opening stock can be given, and no later receipt",
                    table_.row_number(given)));
  }
  return opening;
}

}  // namespace fabevo::capacity
