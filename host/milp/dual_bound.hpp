#pragma once

#include <span>
#include <vector>

#include "host/milp/linear_model.hpp"

namespace fabevo::milp {

/// A lower bound on a linear program by weak duality, with every rounding error counted against it
/// (Neumaier and Shcherbina 2004). It holds for any duals, so a solver's errors can only weaken it.
///
/// No column may go below zero. Each number of the model may be off by four roundings to double.
class DualBound {
 public:
  /// The model must outlive this. It may gain rows.
  explicit DualBound(const LinearModel& model);

  /// No solution within these limits of the columns costs less.
  long double least_cost(std::span<const double> duals, std::span<const double> lower,
                         std::span<const double> upper);

  /// Whether the multipliers show, by Farkas' lemma, that there is no solution within the limits.
  bool proves_infeasible(std::span<const double> multipliers, std::span<const double> lower,
                         std::span<const double> upper);

  /// After least_cost(): each unit that a column has above its lower limit adds this to the bound.
  /// If it is negative, each unit below the upper limit adds its size.
  [[nodiscard]] long double reduced_cost(int column) const { return reduced_[column]; }

 private:
  long double lagrangian(bool with_costs, std::span<const double> duals,
                         std::span<const double> lower, std::span<const double> upper);

  const LinearModel& model_;
  std::vector<long double> reduced_;
  std::vector<double> magnitude_;  // Per column: the sizes of its reduced cost's terms, added up.
};

std::vector<double> lower_limits(const LinearModel& model);

/// The columns' upper limits, with each infinite one replaced by what the rows imply, if they do. A
/// DualBound needs them finite.
std::vector<double> implied_upper_limits(const LinearModel& model);

}  // namespace fabevo::milp
