#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "fabevo/error.hpp"
#include "host/support/memory.hpp"
#include "src/io/text.hpp"
#include "src/problems/capacity/horizon_tables.hpp"
#include "src/problems/common/period_order.hpp"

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
      const auto [earlier, is_new] = rows_.emplace(
          std::pair(names.add(table.name(row, "machine")), table.text(row, "period")), row);
      if (!is_new) table.require_same(earlier->second, row, "machine");
    }
  }

  [[nodiscard]] std::vector<Factory::Machine> in_period(const std::string& period) const {
    std::vector<Factory::Machine> machines;
    for (u32 machine = 0; machine < names_.size(); ++machine) {
      auto found = rows_.find({machine, period});
      if (found == rows_.end()) found = rows_.find({machine, ""});
      if (found == rows_.end()) {
        table_.fail(fmt::format("{} has no row {}; a row with an empty period holds for all",
                                quote(names_[machine]),
                                period.empty() ? "without a period, and the demand has no periods"
                                               : "for the period " + quote(period)));
      }
      machines.push_back({count_[found->second], hours_[found->second] * teep_[found->second]});
    }
    return machines;
  }

  void warn_of_periods_not_in(const Table& demand) const {
    std::set<std::string_view> periods{""};
    for (u32 row = 0; row < demand.rows(); ++row) periods.insert(demand.text(row, "period"));
    NameIndex unknown;
    for (const auto& [key, row] : rows_) {
      if (!periods.contains(key.second)) unknown.add(key.second);
    }
    if (unknown.size() > 0) {
      table_.warn("the demand table has none of these periods, so their rows were not used: " +
                  some_of(unknown.list()));
    }
  }

  /// Per machine type: the number in a column, on which its rows that give one must agree.
  [[nodiscard]] std::vector<double> per_type(const char* column, const Range& range) const {
    const std::vector<double> given = table_.numbers(column, range, kNotGiven);
    std::vector<double> values(names_.size(), kNotGiven);
    for (const auto& [key, row] : rows_) {
      double& value = values[key.first];
      if (given[row] == kNotGiven) continue;
      if (value != kNotGiven && value != given[row]) {
        table_.fail(row, column,
                    fmt::format("{} has {} in another row, and can have only one",
                                quote(names_[key.first]), value));
      }
      value = given[row];
    }
    return values;
  }

 private:
  const Table& table_;
  const NameIndex& names_;
  std::vector<double> count_;
  std::vector<double> hours_;
  std::vector<double> teep_;
  std::map<std::pair<u32, std::string_view>, u32> rows_;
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

/// Puts one scenario's rows of demand in their periods.
class HorizonBuilder {
 public:
  HorizonBuilder(const Table& table, const std::vector<Demand>& demands, std::span<const u32> rows)
      : table_(table), demands_(demands) {
    NameIndex labels;
    for (const u32 row : rows) {
      const auto [entry, is_new] = place_.emplace(demands[row].product, place_.size());
      if (is_new) rows_.emplace_back();
      const u32 label = labels.add(table.has("period") ? table.name(row, "period") : "");
      rows_[entry->second].emplace(label, row);
    }
    order_ = table.has("period") ? order_in_time(labels.list(), table) : std::vector<u32>{0};
    for (const u32 label : order_) periods_.push_back(labels[label]);
  }

  [[nodiscard]] const std::vector<std::string>& periods() const { return periods_; }

  [[nodiscard]] Horizon build(const MachineRows& machines, std::span<const double> stock) const {
    Horizon horizon;
    for (const std::string& period : periods_)
      horizon.periods.push_back({{}, machines.in_period(period)});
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
    u32 row = own.at(*std::ranges::find_if(order_, [&](u32 label) { return own.contains(label); }));
    for (std::size_t t = 0; t < order_.size(); ++t) {
      const auto found = own.find(order_[t]);
      if (found != own.end()) row = found->second;
      Demand& demand = horizon.periods[t].demands.emplace_back(demands_[row]);
      if (found == own.end()) demand.min = demand.max = 0;
    }
  }

  [[nodiscard]] double opening_stock(const std::map<u32, u32>& own,
                                     std::span<const double> stock) const {
    double opening = 0;
    for (const auto& [label, row] : own) {
      if (stock[row] <= 0) continue;
      if (opening > 0 && stock[row] != opening) {
        table_.fail(
            row, "stock",
            fmt::format(
                "this is the stock before the first period, and another row of the product has {}",
                opening));
      }
      opening = stock[row];
    }
    return opening;
  }

  const Table& table_;
  const std::vector<Demand>& demands_;
  std::map<u32, std::size_t> place_;      // Per product of the routes: its place in the horizon.
  std::vector<std::map<u32, u32>> rows_;  // Per place and label.
  std::vector<u32> order_;                // The labels.
  std::vector<std::string> periods_;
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
  const MachineRows machines(tables.machines, model.base.machines);
  machines.warn_of_periods_not_in(tables.demand);
  read_routes(std::move(tables.routes), model.base);
  const auto [demands, rows] = read_demand(tables.demand, options, model.base);
  const std::vector<double> stock = tables.demand.numbers("stock", kAmount, kNotGiven);
  Factory& factory = model.base.factory;
  double all_periods = 0;
  for (const std::vector<u32>& own : rows) {
    constexpr double kBytesPerAlternative = 800;  // In the linear program and the table of flows.
    const HorizonBuilder builder(tables.demand, demands, own);
    all_periods += static_cast<double>(model.periods.emplace_back(builder.periods()).size());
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
  if (model.buy) read_machine_costs(tables.machines, machines, model);
  return model;
}

}  // namespace fabevo::capacity
