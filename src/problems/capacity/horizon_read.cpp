#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "fabevo/error.hpp"
#include "host/support/memory.hpp"
#include "src/io/text.hpp"
#include "src/problems/capacity/horizon_tables.hpp"
#include "src/problems/common/reading.hpp"

namespace fabevo::capacity {
namespace {

constexpr double kNotGiven = -1;

/// The machines table, in which a row is for one period, or for all that have none of their own.
class MachineRows {
 public:
  MachineRows(const Table& table, NameIndex& names)
      : table_(table),
        names_(names),
        count_(table.numbers("count", {0, 1e9})),
        hours_(table.numbers("hours", {0, 1e9})),
        teep_(table.numbers("teep", {0, 1}, 1)) {
    for (u32 row = 0; row < table.rows(); ++row) {
      machine_of_.push_back(names.add(table.name(row, "machine")));
      is_used_.push_back(table.text(row, "period").empty());
    }
  }

  /// The machines in each period. With no `periods` there is one.
  [[nodiscard]] std::vector<std::vector<Factory::Machine>> in(const Periods* periods) {
    std::map<std::pair<u32, u32>, u32> rows;  // By machine and period, which is kNone for all.
    for (u32 row = 0; row < table_.rows(); ++row) {
      const bool is_for_all = table_.text(row, "period").empty();
      const u32 period =
          is_for_all || periods == nullptr ? kNone : periods->find(table_, row, "period");
      if (!is_for_all && period == kNone) continue;
      is_used_[row] = true;
      const auto [earlier, is_new] = rows.emplace(std::pair(machine_of_[row], period), row);
      if (!is_new) table_.require_same(earlier->second, row, "machine");
    }
    std::vector<std::vector<Factory::Machine>> machines(periods != nullptr ? periods->names().size()
                                                                           : 1);
    for (u32 period = 0; period < machines.size(); ++period) {
      for (u32 machine = 0; machine < names_.size(); ++machine) {
        auto found = rows.find({machine, period});
        if (found == rows.end()) found = rows.find({machine, kNone});
        if (found == rows.end()) fail_for_lack(machine, periods, period);
        machines[period].push_back(
            {count_[found->second], hours_[found->second] * teep_[found->second]});
      }
    }
    return machines;
  }

  /// A row for a period of a scenario that is not solved is no cause.
  void warn_of_unused_rows(const Table& demand) const {
    std::set<std::string_view> periods;
    for (u32 row = 0; row < demand.rows(); ++row) periods.insert(demand.text(row, "period"));
    NameIndex unknown;
    for (u32 row = 0; row < table_.rows(); ++row) {
      const std::string_view period = table_.text(row, "period");
      if (!is_used_[row] && (demand.has("year") || !periods.contains(period))) unknown.add(period);
    }
    if (unknown.size() > 0) {
      table_.warn(
          "each of these names no period of the demand table, or several, so its rows were not "
          "used: " +
          some_of(unknown.list()));
    }
  }

  /// Per machine type: the number in a column, on which its rows that give one must agree.
  [[nodiscard]] std::vector<double> per_type(const char* column, const Range& range) const {
    const std::vector<double> given = table_.numbers(column, range, kNotGiven);
    std::vector<double> values(names_.size(), kNotGiven);
    for (u32 row = 0; row < table_.rows(); ++row) {
      double& value = values[machine_of_[row]];
      if (given[row] == kNotGiven) continue;
      if (value != kNotGiven && value != given[row]) {
        table_.fail(row, column,
                    fmt::format("{} has {} in another row, and can have only one",
                                quote(names_[machine_of_[row]]), value));
      }
      value = given[row];
    }
    return values;
  }

 private:
  [[noreturn]] void fail_for_lack(u32 machine, const Periods* periods, u32 period) const {
    table_.fail(fmt::format(
        "{} has no row {}; a row with an empty period holds for all", quote(names_[machine]),
        periods == nullptr ? "without a period, and the demand has no periods"
                           : "for the period " + quote(periods->names()[period])));
  }

  const Table& table_;
  const NameIndex& names_;
  std::vector<double> count_;
  std::vector<double> hours_;
  std::vector<double> teep_;
  std::vector<u32> machine_of_;  // These two are per row.
  std::vector<bool> is_used_;
};

void read_machine_costs(const Table& table, const MachineRows& machines, HorizonModel& model) {
  model.machine_cost = machines.per_type("price", {0, 1e12});
  if (const auto without_cost = std::ranges::count(model.machine_cost, kNotGiven);
      without_cost > 0 && table.has("price")) {
    table.warn(
        fmt::format("machine types with no price were given a price of 1: {}", without_cost));
  }
  std::ranges::replace(model.machine_cost, kNotGiven, 1.0);
  const std::vector<double> max_count = machines.per_type("max_count", {0, 1e9});
  model.most_bought.assign(max_count.size(), milp::kInfinity);
  for (const Horizon& horizon : model.horizons) {
    for (const Horizon::Period& period : horizon.periods) {
      for (std::size_t m = 0; m < max_count.size(); ++m) {
        if (max_count[m] == kNotGiven) continue;
        if (max_count[m] < period.machines[m].count) {
          table.fail(
              fmt::format("{} has a count above its max_count", quote(model.base.machines[m])));
        }
        model.most_bought[m] =
            std::min(model.most_bought[m], std::floor(max_count[m] - period.machines[m].count));
      }
    }
  }
}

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

/// Puts one scenario's rows of demand in their periods.
class HorizonBuilder {
 public:
  HorizonBuilder(const Table& table, const std::vector<Demand>& demands, std::span<const u32> rows)
      : table_(table), demands_(demands) {
    std::map<u32, u32> place;  // Per product of the routes: its place in the horizon.
    PeriodLabels labels(table, table.column_index("period"));
    std::vector<std::pair<u32, u32>> cells;
    for (const u32 row : rows) {
      const u32 own = place.emplace(demands[row].product, place.size()).first->second;
      cells.emplace_back(own, table.has("period") ? labels.add_row(own, row) : 0);
    }
    if (table.has("period")) {
      const Periods& periods = periods_.emplace(labels);
      periods.warn_of_labels(labels);
      periods.warn_of_order(labels);
      warn_of_gaps(table, periods);
    }
    rows_.resize(place.size());
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const auto [own, label] = cells[i];
      const auto [earlier, is_new] =
          rows_[own].emplace(periods_ ? periods_->of(label) : 0, rows[i]);
      if (!is_new) table.require_same(earlier->second, rows[i], "product");
    }
  }

  /// Nothing if the table names no periods.
  [[nodiscard]] const std::optional<Periods>& periods() const { return periods_; }

  [[nodiscard]] Horizon build(MachineRows& machines, std::span<const double> stock) const {
    Horizon horizon;
    for (std::vector<Factory::Machine>& own : machines.in(periods_ ? &*periods_ : nullptr))
      horizon.periods.push_back({{}, std::move(own)});
    for (const std::map<u32, u32>& own : rows_) {
      add_demands(own, horizon);
      horizon.stock.push_back(opening_stock(own, stock));
    }
    return horizon;
  }

 private:
  /// In a period without a row nothing is shipped. Yield and holding are then those of the
  /// product's last row before it, or else of its first.
  void add_demands(const std::map<u32, u32>& own, Horizon& horizon) const {
    u32 row = own.begin()->second;
    for (u32 period = 0; period < horizon.periods.size(); ++period) {
      const auto found = own.find(period);
      if (found != own.end()) row = found->second;
      Demand& demand = horizon.periods[period].demands.emplace_back(demands_[row]);
      if (found == own.end()) demand.min = demand.max = 0;
    }
  }

  [[nodiscard]] double opening_stock(const std::map<u32, u32>& own,
                                     std::span<const double> stock) const {
    double opening = 0;
    u32 given = kNone;
    for (const auto& [period, row] : own) {
      if (stock[row] <= 0) continue;
      if (opening > 0 && stock[row] != opening) {
        table_.fail(
            row, "stock",
            fmt::format(
                "this is the stock before the first period, and row {} has another for the product",
                table_.row_number(given)));
      }
      opening = stock[row];
      if (given == kNone) given = row;
    }
    if (given != kNone && given != own.begin()->second) {
      table_.warn_once(
          Table::kLateStock,
          fmt::format("the stock in row {} was taken to be there before the first period: "
                      "only an opening stock can be given, and no later receipt",
                      table_.row_number(given)));
    }
    return opening;
  }

  const Table& table_;
  const std::vector<Demand>& demands_;
  std::optional<Periods> periods_;
  std::vector<std::map<u32, u32>> rows_;  // Per place in the horizon, by period.
};

}  // namespace

HorizonModel read_horizon_model(Tables tables, const Options& options) {
  for (const char* option : {"teep-spread", "confidence", "samples"}) {
    if (options.has(option)) {
      throw InputError(fmt::format(
          "--{} is for one period with no stock, and cannot go with periods, stock or --buy",
          option));
    }
  }
  HorizonModel model;
  if (options.has("buy")) model.buy = options.choice<Shipping>("buy", {"min", "max"});
  model.names_periods = tables.demand.has("period");
  MachineRows machines(tables.machines, model.base.machines);
  read_routes(std::move(tables.routes), model.base);
  const auto [demands, rows] = read_demand(tables.demand, options, model.base);
  std::vector<double> stock = tables.demand.numbers("stock", kAmount, kNotGiven);
  for (double& units : stock) units /= demand_divisor(options);
  Factory& factory = model.base.factory;
  double all_periods = 0;
  for (const std::vector<u32>& own : rows) {
    constexpr double kBytesPerAlternative = 800;  // In the linear program and the table of flows.
    const HorizonBuilder builder(tables.demand, demands, own);
    const std::optional<Periods>& periods = builder.periods();
    if (periods) model.calendars.push_back(*periods);
    all_periods += static_cast<double>(
        model.periods.emplace_back(periods ? periods->names() : std::vector<std::string>{""})
            .size());
    require_memory(
        kBytesPerAlternative * all_periods *
            static_cast<double>(factory.alternatives.size() + model.base.machines.size()),
        "that many periods");
    for (Horizon::Period& period :
         model.horizons.emplace_back(builder.build(machines, stock)).periods) {
      factory.machines = period.machines;
      period.condensed = condense(factory, period.demands);
    }
  }
  machines.warn_of_unused_rows(tables.demand);
  tables.machines.describe(span_of(model.base.machines.list(), "machine type"));
  if (model.names_periods) {
    const Periods& longest = *std::ranges::max_element(
        model.calendars, {}, [](const Periods& each) { return each.names().size(); });
    tables.demand.describe(tables.demand.use()->reading + " by " +
                           longest.describe(longest.names()));
  }
  if (model.buy) read_machine_costs(tables.machines, machines, model);
  return model;
}

}  // namespace fabevo::capacity
