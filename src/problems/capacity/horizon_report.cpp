#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <numeric>

#include "src/io/text.hpp"
#include "src/problems/capacity/horizon_tables.hpp"
#include "src/report/format.hpp"

namespace fabevo::capacity {
namespace {

/// The tables of schedules, and the limits that they break.
class ScheduleTables {
 public:
  explicit ScheduleTables(const HorizonModel& model)
      : model_(model),
        base_(model.base),
        products_(table("products", {"product", "quantity", "min", "max", "made", "stock"})),
        machines_(table("machines", {"machine", "hours", "load", "utilization", "shadow_price"})),
        flows_(table("flows", {"product", "operation", "machine", "quantity", "hours"})) {
    flows_.leave_out_of_text();
  }

  /// `lack` says why shipments are under the demand, if that is known.
  void add(std::size_t scenario, const Schedule& schedule, const std::string& lack = "") {
    scenario_ = scenario;
    for (period_ = 0; period_ < schedule.size(); ++period_) {
      const Horizon::Period& period = model_.horizons[scenario].periods[period_];
      add_products(period, schedule, lack);
      add_machines(period, schedule[period_]);
      add_flows(
          base_, period.demands, period.condensed, schedule[period_].made,
          [&] { start_row(flows_); }, flows_);
    }
    constexpr std::size_t kMaxCharts = 12;
    if (report_.charts.size() >= kMaxCharts) return;
    add_utilization_chart(schedule);
    if (schedule.size() > 1) add_stock_chart(schedule);
  }

  [[nodiscard]] std::size_t violations() const { return report_.violations.size(); }

  /// A report with the tables, the charts, the violations and the metrics that all schedules have.
  Report finish() {
    report_.metrics = {
        {"units", shipped_},
        {"made", made_},
        {"holding_cost", holding_},
        {"scenarios", base_.scenarios.size()},
        {"periods", std::ranges::max(model_.periods, {}, &std::vector<std::string>::size).size()}};
    report_.summary = {{"Stock", peak_stock_ > 0
                                     ? fmt::format("up to {} units, which cost {} to hold",
                                                   readable(peak_stock_), readable(holding_))
                                     : "none"}};
    for (ResultTable* each : {&products_, &machines_, &flows_})
      report_.tables.push_back(std::move(*each));
    return std::move(report_);
  }

  [[nodiscard]] double shipped() const { return shipped_; }
  [[nodiscard]] double peak_stock() const { return peak_stock_; }

 private:
  [[nodiscard]] ResultTable table(std::string name, std::vector<std::string> columns) const {
    if (model_.names_periods) columns.insert(columns.begin(), "period");
    if (base_.names_scenarios) columns.insert(columns.begin(), "scenario");
    return {std::move(name), std::move(columns)};
  }

  void start_row(ResultTable& to) const {
    if (base_.names_scenarios) to.add({base_.scenarios[scenario_].name});
    if (model_.names_periods) to.add({model_.periods[scenario_][period_]});
  }

  void violate(const std::string& what) {
    report_.violations.push_back(
        fmt::format("{}{}{}",
                    base_.names_scenarios
                        ? fmt::format("in scenario {}, ", quote(base_.scenarios[scenario_].name))
                        : "",
                    model_.names_periods
                        ? fmt::format("in period {}, ", quote(model_.periods[scenario_][period_]))
                        : "",
                    what));
  }

  void add_products(const Horizon::Period& period, const Schedule& schedule,
                    const std::string& lack) {
    constexpr double kRounding = 1e-9;
    const PeriodPlan& plan = schedule[period_];
    for (std::size_t p = 0; p < period.demands.size(); ++p) {
      const Demand& demand = period.demands[p];
      const std::string& name = base_.products[demand.product];
      const double units = plan.shipped[p];
      start_row(products_);
      products_.add({name});
      products_.add(units, readable_at_most(units, demand.min));
      products_.add({demand.min, demand.max, plan.made.quantity[p], plan.stock[p]});
      const bool all = model_.buy == Shipping::kMax;
      if (const double due = all ? demand.max : demand.min; units < due * (1 - kRounding)) {
        violate(fmt::format("{} is {} under its {}{}", quote(name), readable(due - units),
                            all ? "max" : "min", lack));
      }
      if (units > demand.max * (1 + kRounding))
        violate(fmt::format("{} is {} over its max", quote(name), readable(units - demand.max)));
      if (plan.stock[p] < 0 && plan.stock[p] < -kOverloadTolerance * shipped_so_far(schedule, p)) {
        violate(fmt::format("{} more of {} have been shipped than there were",
                            readable(-plan.stock[p]), quote(name)));
      }
      shipped_ += units;
      made_ += plan.made.quantity[p];
      holding_ += demand.holding * plan.stock[p];
    }
    peak_stock_ = std::max(peak_stock_, std::accumulate(plan.stock.begin(), plan.stock.end(), 0.0));
  }

  [[nodiscard]] double shipped_so_far(const Schedule& schedule, std::size_t product) const {
    double units = 0;
    for (const PeriodPlan& plan : std::span(schedule).first(period_ + 1))
      units += plan.shipped[product];
    return units;
  }

  static double utilization(double load, double hours) { return hours > 0 ? load / hours : 0; }

  void add_machines(const Horizon::Period& period, const PeriodPlan& plan) {
    const std::vector<double> load = plan.made.load(period.condensed.network);
    for (u32 m = 0; m < load.size(); ++m) {
      start_row(machines_);
      machines_.add({base_.machines[m], plan.hours[m], load[m], utilization(load[m], plan.hours[m]),
                     plan.duals.empty() || model_.buy ? Cell() : Cell(plan.duals[m])});
      if (plan.shortfall[m] > 0) {
        violate(fmt::format("machine {} is {} hours short", quote(base_.machines[m]),
                            readable(plan.shortfall[m])));
      }
    }
  }

  [[nodiscard]] std::string titled(const char* title) const {
    return base_.names_scenarios
               ? fmt::format("{} in scenario {}", title, isolated(base_.scenarios[scenario_].name))
               : title;
  }

  void add_utilization_chart(const Schedule& schedule) {
    constexpr std::size_t kMaxMachines = 30;
    Chart chart{Chart::kGrid, titled("Utilization by machine and period")};
    chart.labels = model_.periods[scenario_];
    for (const std::string& machine : base_.machines.list()) chart.series.push_back({machine});
    for (std::size_t t = 0; t < schedule.size(); ++t) {
      for (std::size_t m = 0; const double load : schedule[t].made.load(
                                  model_.horizons[scenario_].periods[t].condensed.network)) {
        chart.series[m].y.push_back(utilization(load, schedule[t].hours[m]));
        ++m;
      }
    }
    if (chart.series.size() > kMaxMachines) {
      chart.note = fmt::format("These are the {} busiest of {}.", kMaxMachines,
                               counted(chart.series.size(), "machine type"));
      std::ranges::stable_sort(chart.series, std::greater(), [](const Series& series) {
        return std::accumulate(series.y.begin(), series.y.end(), 0.0);
      });
      chart.series.resize(kMaxMachines);
    }
    report_.charts.push_back(std::move(chart));
  }

  void add_stock_chart(const Schedule& schedule) {
    std::vector<Series> series{{"made"}, {"shipped"}, {"in stock at the end"}};
    for (const PeriodPlan& plan : schedule) {
      for (std::size_t i = 0;
           const std::vector<double>* units : {&plan.made.quantity, &plan.shipped, &plan.stock})
        series[i++].y.push_back(std::accumulate(units->begin(), units->end(), 0.0));
    }
    report_.charts.push_back({.kind = Chart::kLines,
                              .title = titled("Units made, shipped and in stock"),
                              .y_title = "units",
                              .labels = model_.periods[scenario_],
                              .series = std::move(series),
                              .from_zero = true});
  }

  const HorizonModel& model_;
  const Model& base_;
  ResultTable products_;
  ResultTable machines_;
  ResultTable flows_;
  Report report_;
  std::size_t scenario_ = 0;
  std::size_t period_ = 0;
  double shipped_ = 0;
  double made_ = 0;
  double holding_ = 0;
  double peak_stock_ = 0;
};

/// Why a schedule that ships all that it can ships no more: the machine types whose duals are above
/// zero.
std::string why_short(const HorizonModel& model, const Schedule& schedule) {
  NameIndex limits;
  for (const PeriodPlan& plan : schedule) {
    for (u32 m = 0; m < plan.duals.size(); ++m) {
      if (plan.duals[m] > 0) limits.add(model.base.machines[m]);
    }
  }
  return " at any price, for lack of hours or of room under max_count for " +
         some_of(limits.list());
}

}  // namespace

bool is_feasible(const HorizonModel& model, std::size_t scenario, const Schedule& schedule) {
  ScheduleTables tables(model);
  tables.add(scenario, schedule);
  return tables.violations() == 0;
}

Report make_report(const HorizonModel& model, std::span<const BoundedPlan<Schedule>> solutions) {
  ScheduleTables tables(model);
  ResultTable scenarios("scenarios", {"scenario", "status", "output", "bound"});
  double output = 0;
  std::optional<double> bound = 0;
  for (std::size_t i = 0; i < solutions.size(); ++i) {
    const auto& [schedule, optimal, own_bound] = solutions[i];
    const std::size_t known = tables.violations();
    tables.add(i, schedule);
    const double own = output_of(model.horizons[i], schedule);
    const std::optional<double> limit = optimal ? own : own_bound;
    const Status status = optimal ? Status::kOptimal : Status::kFeasible;
    scenarios.add({model.base.scenarios[i].name,
                   name_of(tables.violations() > known ? Status::kInfeasible : status), own,
                   limit});
    output += own;
    bound = bound && limit ? std::optional(*bound + *limit) : std::nullopt;
  }
  Report report = tables.finish();
  report.maximized = true;
  report.objective = output;
  report.set_proof(std::ranges::all_of(solutions, &BoundedPlan<Schedule>::optimal),
                   report.violations.empty() ? bound : std::nullopt);
  report.metrics.emplace(report.metrics.begin(), "output", output);
  report.summary.emplace(
      report.summary.begin(), "Output",
      readable(output, 7) +
          (solutions.size() > 1 ? fmt::format(", over {} scenarios", solutions.size()) : ""));
  report.decision = fmt::format(
      "Ship {} units, as listed below, {}. After the cost of holding they are worth {}.",
      readable(tables.shipped(), 7),
      tables.peak_stock() > 0 ? fmt::format("with up to {} in stock", readable(tables.peak_stock()))
                              : "with none in stock",
      readable(output, 7));
  if (model.base.names_scenarios) report.tables.push_back(std::move(scenarios));
  return report;
}

Report make_report(const HorizonModel& model, const Purchases& purchases) {
  constexpr std::size_t kMaxNamed = 6;
  ScheduleTables tables(model);
  for (std::size_t i = 0; i < purchases.schedules.size(); ++i) {
    tables.add(i, purchases.schedules[i],
               purchases.falls_short ? why_short(model, purchases.schedules[i]) : "");
  }
  Report report = tables.finish();
  ResultTable list("purchases", {"machine", "buy", "price", "cost"});
  std::vector<std::string> words;
  for (u32 m = 0; m < purchases.plan.size(); ++m) {
    const double count = purchases.plan[m];
    if (count == 0) continue;
    list.add({model.base.machines[m], Cell::exact(count), Cell::exact(model.machine_cost[m]),
              Cell::exact(count * model.machine_cost[m])});
    if (words.size() < kMaxNamed)
      words.push_back(fmt::format("{} of {}", readable(count), isolated(model.base.machines[m])));
    if (count > model.most_bought[m]) {
      report.violations.push_back(fmt::format("machine {} is {} over its max_count",
                                              quote(model.base.machines[m]),
                                              readable(count - model.most_bought[m])));
    }
  }
  if (list.rows() > words.size()) words.emplace_back("and more, as listed below");
  const double cost = model.purchase_problem().cost_of(purchases.plan);
  const auto machines =
      static_cast<std::size_t>(std::accumulate(purchases.plan.begin(), purchases.plan.end(), 0.0));
  const char* demand = model.buy == Shipping::kMax ? "all of the demand" : "the minimum demand";
  report.objective = Cell::exact(cost);
  report.set_proof(purchases.optimal, purchases.bound);
  report.metrics.insert(report.metrics.begin(),
                        {{"cost", report.objective}, {"machines_bought", machines}});
  report.summary.emplace(
      report.summary.begin(), "Cost",
      fmt::format("{}, for {}", readable(report.objective), counted(machines, "machine")));
  report.decision =
      machines == 0
          ? fmt::format("Buy nothing: the machines can make {} as they are.", demand)
          : fmt::format("To meet {}, buy {} for {}: {}.", demand, counted(machines, "machine"),
                        readable(report.objective), fmt::join(words, ", "));
  if (machines > 0) {
    report.charts.insert(report.charts.begin(),
                         Chart::bars("What to buy", "cost", list, "machine", {"cost"}));
  }
  report.tables.insert(report.tables.begin(), std::move(list));
  return report;
}

}  // namespace fabevo::capacity
