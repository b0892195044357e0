#include <algorithm>
#include <cmath>

#include "src/problems/capacity/tables.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "src/io/text.hpp"
#include "src/report/format.hpp"

namespace fabevo::capacity {
namespace {

/// A machine type counts as full from this utilization.
constexpr double kFull = 1 - 1e-5;

std::optional<double> at(const auto& values, u32 i) {
  return values.empty() ? std::nullopt : std::optional<double>(values[i]);
}

class Reporter {
 public:
  explicit Reporter(const Model& model)
      : model_(model),
        products_(table("products", {"product", "quantity", "min", "max"})),
        machines_(table("machines", {"machine", "hours", "load", "utilization_at_min",
                                     "utilization", "shadow_price"})),
        bottlenecks_(table("bottlenecks", {"machine", "count", "shadow_price", "one_more_adds"})),
        flows_(table("flows", {"product", "operation", "machine", "quantity", "hours"})) {
    flows_.leave_out_of_text();
  }

  void add(const Scenario& scenario, const Solution& solution) {
    scenario_ = &scenario;
    const double output = solution.plan.output(scenario.condensed.network);
    const std::size_t known_violations = made_.violations.size();
    add_products(solution.plan);
    add_flows(
        model_, scenario.demands, scenario.condensed, solution.plan, [&] { add_row(flows_, {}); },
        flows_);
    const std::string bottlenecks = add_machines(solution);
    if (!solution.fits_enough_weeks(model_.sampling) && solution.fits_nominal_week()) {
      violate(fmt::format("{} fits in {} of the sampled weeks, and --confidence asks for {}",
                          subject(solution), percent(solution.sampled_share.value_or(0)),
                          percent(model_.sampling.confidence)));
    }
    const bool feasible = made_.violations.size() == known_violations;
    const Status status = solution.optimal ? Status::kOptimal : Status::kFeasible;
    output_ += output;
    for (const double units : solution.plan.quantity) units_ += units;
    bound_ = bound_ && solution.bound ? std::optional(*bound_ + std::max(*solution.bound, output))
                                      : std::nullopt;
    optimal_ = optimal_ && solution.optimal;
    if (solution.fresh_share)
      fresh_share_ = std::min(fresh_share_.value_or(1), *solution.fresh_share);
    if (solution.sampled_share)
      sampled_share_ = std::min(sampled_share_.value_or(1), *solution.sampled_share);
    scenarios_.add({scenario.name, name_of(feasible ? status : Status::kInfeasible), output,
                    solution.bound, solution.fresh_share});
    if (!model_.names_scenarios) lines_.emplace_back("Bottlenecks", bottlenecks);
  }

  Report finish() {
    made_.maximized = true;
    made_.objective = output_;
    made_.set_proof(optimal_, bound_);
    made_.metrics = {
        {"output", output_}, {"units", units_}, {"scenarios", model_.scenarios.size()}};
    made_.summary = {{"Output", readable(output_, 7) + (model_.scenarios.size() > 1
                                                            ? fmt::format(", over {} scenarios",
                                                                          model_.scenarios.size())
                                                            : "")}};
    made_.decision = fmt::format(
        "Make {} units{}, in the mix listed below.{}", readable(units_, 7),
        model_.scenarios.size() > 1 ? fmt::format(" over the {} scenarios", model_.scenarios.size())
                                    : "",
        std::abs(output_ - units_) <= 1e-9 * units_
            ? ""
            : fmt::format(" They are worth {}.", readable(output_, 7)));
    made_.summary.insert(made_.summary.end(), lines_.begin(), lines_.end());
    if (fresh_share_ && sampled_share_) {
      made_.metrics.insert(made_.metrics.end(), {{"fit_share_sampled", sampled_share_},
                                                 {"fit_share_fresh", fresh_share_}});
      made_.summary.emplace_back(
          "Fits",
          fmt::format("in {} of fresh weeks ({} of the {} planned for){}", percent(*fresh_share_),
                      percent(*sampled_share_), readable(Cell(model_.sampling.count)),
                      model_.scenarios.size() > 1 ? ", in the worst scenario" : ""));
    }
    for (ResultTable* each : {&products_, &machines_, &bottlenecks_, &flows_})
      made_.tables.push_back(std::move(*each));
    if (model_.names_scenarios) made_.tables.push_back(std::move(scenarios_));
    return std::move(made_);
  }

 private:
  [[nodiscard]] ResultTable table(std::string name, std::vector<std::string> columns) const {
    if (model_.names_scenarios) columns.insert(columns.begin(), "scenario");
    return {std::move(name), std::move(columns)};
  }

  void add_row(ResultTable& to, std::initializer_list<Cell> cells) const {
    if (model_.names_scenarios) to.add({scenario_->name});
    to.add(cells);
  }

  void violate(const std::string& what) {
    made_.violations.push_back(model_.names_scenarios
                                   ? fmt::format("in scenario {}, {}", quote(scenario_->name), what)
                                   : what);
  }

  static const char* subject(const Solution& solution) {
    return solution.plan.quantity == solution.least.quantity ? "the minimum demand" : "the plan";
  }

  void add_products(const Plan& plan) {
    constexpr double kRounding = 1e-9;
    for (u32 p = 0; const Demand& demand : scenario_->demands) {
      const double units = plan.quantity[p++];
      const std::string& name = model_.products[demand.product];
      add_row(products_, {name});
      products_.add(units, readable_at_most(units, demand.min));
      products_.add({demand.min, demand.max});
      if (units < demand.min * (1 - kRounding))
        violate(fmt::format("{} is {} under its min", quote(name), readable(demand.min - units)));
      if (units > demand.max * (1 + kRounding))
        violate(fmt::format("{} is {} over its max", quote(name), readable(units - demand.max)));
    }
  }

  /// Returns the bottlenecks in words.
  std::string add_machines(const Solution& solution) {
    constexpr std::size_t kMaxNamed = 6;
    constexpr std::size_t kMaxCharts = 12;
    const Network& network = scenario_->condensed.network;
    const std::vector<double> before = solution.least.load(network);
    const std::vector<double> after = solution.plan.load(network);
    ResultTable plotted("", {"machine", "at minimum demand", "planned", "full"});
    std::vector<u32> full;
    for (u32 m = 0; m < network.machines(); ++m) {
      const auto share = [hours = network.hours[m]](double load) {
        return hours > 0 ? load / hours : 0;
      };
      add_row(machines_, {model_.machines[m], network.hours[m], after[m], share(before[m]),
                          share(after[m]), at(solution.duals, m)});
      plotted.add({model_.machines[m], 100 * share(before[m]), 100 * share(after[m]), 100});
      if (share(after[m]) >= kFull || at(solution.duals, m) > 0) full.push_back(m);
      if (solution.shortfall[m] > 0) {
        violate(fmt::format("{} leaves machine {} {} hours short", subject(solution),
                            quote(model_.machines[m]), readable(solution.shortfall[m])));
      }
    }
    if (made_.charts.size() < kMaxCharts) {
      made_.charts.push_back(Chart::bars(
          model_.names_scenarios ? "Utilization in scenario " + isolated(scenario_->name)
                                 : "Utilization",
          "% of hours", plotted, "machine", {"at minimum demand", "planned"}, "full"));
    }
    std::ranges::stable_sort(full, std::greater(), [&](u32 m) { return at(solution.gains, m); });
    std::vector<std::string> names;
    for (const u32 m : full) {
      add_row(bottlenecks_, {model_.machines[m], Cell::exact(model_.factory.machines[m].count),
                             at(solution.duals, m), at(solution.gains, m)});
      if (names.size() < kMaxNamed) names.push_back(isolated(model_.machines[m]));
    }
    if (full.size() > kMaxNamed)
      names.push_back(fmt::format("and {} more", full.size() - kMaxNamed));
    if (full.empty())
      return solution.optimal ? "none: demand is the limit" : "no machine type is full";
    return fmt::format("{}", fmt::join(names, ", "));
  }

  const Model& model_;
  const Scenario* scenario_ = nullptr;
  ResultTable products_;
  ResultTable machines_;
  ResultTable bottlenecks_;
  ResultTable flows_;
  ResultTable scenarios_{"scenarios", {"scenario", "status", "output", "bound", "fit_share_fresh"}};
  Report made_;
  std::vector<std::pair<std::string, std::string>> lines_;
  double output_ = 0;
  double units_ = 0;
  std::optional<double> bound_ = 0;
  std::optional<double> sampled_share_;
  std::optional<double> fresh_share_;
  bool optimal_ = true;
};

}  // namespace

void add_flows(const Model& model, std::span<const Demand> demands, const Condensed& condensed,
               const Plan& plan, const std::function<void()>& start_row, ResultTable& flows) {
  const Network& network = condensed.network;
  for (u32 p = 0; const Demand& demand : demands) {
    const double quantity = plan.quantity[p++];
    for (const u32 operation : model.factory.operations_of(demand.product)) {
      const u32 choice = condensed.choice_of[operation];
      for (const Factory::Alternative& alt : model.factory.alternatives_of(operation)) {
        double units = quantity;
        if (choice != kNone) {
          u32 i = network.first_alternative[choice];
          while (network.alternatives[i].machine != alt.machine) ++i;
          units = plan.flow[i];
        }
        units /= model.factory.yield_from(operation, demand.yield);
        if (units <= 0) continue;
        start_row();
        flows.add({model.products[demand.product], model.operations[operation],
                   model.machines[alt.machine], units, units * alt.hours});
      }
    }
  }
}

Report make_report(const Model& model, std::span<const Solution> solutions) {
  Reporter reporter(model);
  for (std::size_t i = 0; i < solutions.size(); ++i) reporter.add(model.scenarios[i], solutions[i]);
  return reporter.finish();
}

}  // namespace fabevo::capacity
