#pragma once

#include <span>
#include <vector>

#include "host/problems/lattice/query_costs.hpp"
#include "kernels/problems/lattice/problem.hpp"

namespace fabevo::lattice {

/// The Lagrangian subproblem of bound.hpp, at given multipliers.
///
/// There is a multiplier for each *client*: first the views as queries, then, if updates have a
/// cost, the views as things to refresh. Each of the two runs is padded as the SubsetIndex is.
class LagrangianSubproblem {
 public:
  /// A view in the solution of the fractional knapsack.
  struct Pick {
    u32 view;
    double fraction;
  };

  LagrangianSubproblem(const Problem& problem, ThreadPool& pool);

  [[nodiscard]] u32 clients() const { return static_cast<u32>(weights_.size()); }
  [[nodiscard]] u32 first_update_client() const { return static_cast<u32>(queries_.padded_size()); }
  [[nodiscard]] double weight(u32 client) const { return weights_[client]; }

  /// The views that are kept, or that fit beside those.
  [[nodiscard]] const std::vector<u32>& eligible() const { return eligible_; }

  /// Chooses among `views`, which must include the kept ones. The value is a true bound only if
  /// they are all the eligible ones. Returns false, with no result, if stopped.
  bool solve(std::span<const double> multipliers, std::span<const u32> views,
             const StopToken& stop);

  [[nodiscard]] double value() const { return value_; }
  /// An upper bound on the rounding error in value().
  [[nodiscard]] double error() const { return error_; }
  [[nodiscard]] double budget_multiplier() const { return budget_multiplier_; }
  /// A view's benefit at the multipliers, less its update_charge().
  [[nodiscard]] double benefit(u32 view) const { return benefit_[view]; }
  [[nodiscard]] double update_charge(u32 view) const {
    return updates_.weight(view) * updates_.price(view);
  }
  [[nodiscard]] const std::vector<Pick>& picks() const { return picks_; }

  /// Per client: the sources that it needs, less the chosen views with fewer rows than its
  /// multiplier.
  void subgradient(std::vector<double>& result) const;

 private:
  [[nodiscard]] double rows(u32 view) const { return static_cast<double>(data_.rows[view]); }
  [[nodiscard]] double net_benefit(u32 view) const;
  void set_multipliers(std::span<const double> multipliers);
  void solve_knapsack(std::span<const u32> views);

  Data data_;
  ThreadPool& pool_;
  QueryCosts queries_;
  QueryCosts updates_;
  std::vector<double> weights_;
  std::vector<u32> eligible_;
  double free_rows_;  // The budget, less the kept views.

  std::vector<double> benefit_;
  std::vector<std::pair<double, u32>> by_density_;
  std::vector<Pick> picks_;
  double value_ = 0;
  double error_ = 0;
  double budget_multiplier_ = 0;
};

}  // namespace fabevo::lattice
