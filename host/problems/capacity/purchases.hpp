// The cheapest whole machines that meet the demand in every scenario and period.
#pragma once

#include "host/problems/capacity/solve.hpp"

namespace fabevo::capacity {

/// Which demand a purchase must meet.
enum class Shipping : std::uint8_t { kMin, kMax };

/// Machines to buy, per machine type.
using Bought = std::vector<double>;

/// The question of what to buy.
struct PurchaseProblem {
  std::span<const Horizon> horizons;  ///< In these, every demand's min equals its max.
  std::span<const double> price;      ///< These two are per machine type.
  std::span<const double> most;       ///< How many more there may be. It is whole, or infinite.

  [[nodiscard]] double cost_of(std::span<const double> bought) const;
};

/// Makes one of each demand's limits the amount that must be shipped.
void require_demand(Shipping shipping, Horizon& horizon);

/// Machines to buy, and what is known of them.
struct Purchases : BoundedPlan<Bought> {
  std::vector<ScenarioResult> scenarios{};
  /// Whether no purchase meets the demand. The schedules then ship as much of it as can be, and the
  /// duals are those of the units that are missed.
  bool falls_short = false;
};

/// The cheapest purchases, or none dearer than `start` if that is enough.
Purchases cheapest_purchases(const PurchaseProblem& problem, SolveContext& context, Effort effort,
                             const std::optional<Bought>& start);

/// The schedules that ship the demand with these purchases, or else lack the fewest hours.
Purchases evaluate_purchases(const PurchaseProblem& problem, Bought bought);

}  // namespace fabevo::capacity
