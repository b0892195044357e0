// The tables of capacity: those that are read (read.cpp), and those of the result (report.cpp).
#pragma once

#include "host/problems/capacity/model.hpp"
#include "host/problems/capacity/solve_network.hpp"
#include "src/app/options.hpp"
#include "src/io/table/input.hpp"
#include "src/problems/common/plan_reader.hpp"
#include "src/report/report.hpp"

namespace fabevo::capacity {

inline constexpr Range kAmount{0, 1e15};

/// The user's tables.
struct Tables {
  explicit Tables(Input& input)
      : routes(input.table("routes")),
        machines(input.table("machines")),
        demand(input.table("demand")) {}

  Table routes;
  Table machines;
  Table demand;
};

/// One set of demands, with the network that they make.
struct Scenario {
  std::string name;
  std::vector<Demand> demands;
  Condensed condensed{};
};

/// A factory and the scenarios to solve, with the user's names.
struct Model {
  Factory factory;
  NameIndex products;
  NameIndex machines;
  std::vector<std::string> operations;
  std::vector<Scenario> scenarios;
  NameIndex all_scenarios;       ///< Those of the demand table, whether they are solved or not.
  bool names_scenarios = false;  ///< The result tables have a scenario column.
  std::vector<double> hours_per_machine;
  TeepSampling sampling;

  [[nodiscard]] ScenarioInput scenario_input(const Scenario& scenario) const {
    return {scenario.condensed.network, hours_per_machine, sampling};
  }
};

/// Whether the tables or the options ask for periods, stock or purchases.
bool has_horizon(const Tables& tables, const Options& options);

Model read_model(Tables tables, const Options& options);

// What both kinds of model read alike.

/// Fills in the products, the operations and the routes. The machines must have their names.
void read_routes(Table table, Model& model);

/// What the units of the demand table, stock too, are divided by to match a week's hours.
double demand_divisor(const Options& options);

/// A demand for each row, and the rows of each scenario that is to be solved. Sets
/// `names_scenarios`, and lists the scenarios by name.
struct DemandRows {
  std::vector<Demand> demands;
  std::vector<std::vector<u32>> rows;
};
DemandRows read_demand(const Table& table, const Options& options, Model& model);

/// The rows of a plan that are for this scenario, or for all. It rejects those of a scenario that
/// the demand table does not have.
std::vector<u32> rows_for(const Model& model, const Scenario& scenario, PlanReader& plan);

/// Adds the rows of a plan's flows to a table. `start_row` adds any cells before the product's.
void add_flows(const Model& model, std::span<const Demand> demands, const Condensed& condensed,
               const Plan& plan, const std::function<void()>& start_row, ResultTable& flows);

/// A quantity for each of the scenario's demands, which is zero if the plan has none, or in a start
/// the min. Rows for other scenarios are passed over.
std::vector<double> read_plan(const Model& model, const Scenario& scenario, PlanReader plan);

/// There is a solution for each of the model's scenarios.
Report make_report(const Model& model, std::span<const Solution> solutions);

}  // namespace fabevo::capacity
