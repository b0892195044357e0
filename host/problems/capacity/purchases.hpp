// The cheapest whole machines that meet the demand in every scenario and period.
#pragma once

#include "host/problems/capacity/horizon_lp.hpp"
#include "host/solve/optimizer.hpp"

namespace fabevo::capacity {

/// The question of what to buy.
struct PurchaseProblem {
  std::span<const Horizon> horizons;
  Shipping shipping;
  std::span<const double> machine_cost;  ///< These two are per machine type.
  std::span<const double> most;          ///< How many more there may be. It is whole, or infinite.

  [[nodiscard]] double cost_of(std::span<const double> bought) const;
};

/// Machines to buy, per machine type, and what is known of them.
struct Purchases : BoundedPlan<std::vector<double>> {
  std::vector<Schedule> schedules{};  ///< Per horizon.
  /// Whether no purchase meets the demand. The schedules then ship as much of it as can be.
  bool falls_short = false;
};

/// The integer program, in the user's units.
milp::LinearModel formulate(const PurchaseProblem& problem);

/// The cheapest purchases, or none dearer than `start` if that is enough.
Purchases cheapest_purchases(const PurchaseProblem& problem, SolveContext& context, Effort effort,
                             const std::optional<std::vector<double>>& start);

/// The schedules that ship the demand with these purchases, or else lack the fewest hours.
Purchases evaluate_purchases(const PurchaseProblem& problem, std::vector<double> bought);

}  // namespace fabevo::capacity
