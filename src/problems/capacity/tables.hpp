// The tables of capacity: those that are read (read.cpp), and those of the result (report.cpp).
#pragma once

#include "host/problems/capacity/model.hpp"
#include "host/problems/capacity/solve.hpp"
#include "src/app/options.hpp"
#include "src/io/table/input.hpp"
#include "src/io/table/name_index.hpp"
#include "src/report/report.hpp"

namespace fabevo::capacity {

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
  bool names_scenarios = false;  ///< The result tables have a scenario column.
  std::vector<double> hours_per_machine;
  TeepSampling sampling;

  [[nodiscard]] ScenarioInput scenario_input(const Scenario& scenario) const {
    return {scenario.condensed.network, hours_per_machine, sampling, scenarios.size() > 1};
  }
};

Model read_model(Input& input, const Options& options);

/// A quantity for each of the scenario's demands, which is zero if the plan has none. Rows for
/// other scenarios are passed over.
std::vector<double> read_plan(const Model& model, const Scenario& scenario, const Table& plan);

/// There is a solution for each of the model's scenarios.
Report make_report(const Model& model, std::span<const Solution> solutions);

}  // namespace fabevo::capacity
