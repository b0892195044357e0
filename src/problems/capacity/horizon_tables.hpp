// The tables of capacity with periods, stock or purchases.
#pragma once

#include "host/problems/capacity/purchases.hpp"
#include "host/problems/capacity/schedule.hpp"
#include "src/app/problem_spec.hpp"
#include "src/problems/capacity/tables.hpp"
#include "src/problems/common/periods.hpp"

namespace fabevo::capacity {

/// A factory over time, with the user's names. Its scenarios have only their names.
struct HorizonModel {
  Model base;
  std::vector<Horizon> horizons;                  ///< These two are per scenario.
  std::vector<std::vector<std::string>> periods;  ///< The labels, in order.
  std::vector<Periods> calendars;                 ///< Per scenario, if the demand names periods.
  bool names_periods = false;
  std::optional<Shipping> buy;
  std::vector<double> machine_cost;  ///< These two are per machine type.
  std::vector<double> most_bought;

  [[nodiscard]] PurchaseProblem purchase_problem() const {
    return {horizons, buy.value_or(Shipping::kMin), machine_cost, most_bought};
  }
};

HorizonModel read_horizon_model(Tables tables, const Options& options);

/// A plan's quantities for one scenario. What it does not list is zero, or in a start the min.
Quantities read_quantities(const HorizonModel& model, std::size_t scenario, PlanReader plan);

/// A plan's count for each machine type. What it does not list is zero.
std::vector<double> read_purchases(const HorizonModel& model, PlanReader plan);

/// There is a solution for each scenario.
Report make_report(const HorizonModel& model, std::span<const BoundedPlan<Schedule>> solutions);
Report make_report(const HorizonModel& model, const Purchases& purchases);

/// Whether a scenario's schedule breaks no limit.
bool is_feasible(const HorizonModel& model, std::size_t scenario, const Schedule& schedule);

std::unique_ptr<Instance> horizon_instance(Tables tables, const Options& options);

}  // namespace fabevo::capacity
