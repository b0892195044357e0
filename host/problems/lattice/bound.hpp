// A lower bound on the cost, by Lagrangian relaxation. View selection is a facility location
// problem with a budget: views are facilities, and queries are clients.
//
// The constraint that each query reads from one source is relaxed, with a multiplier in rows. The
// subproblem is then a fractional knapsack over the views, in which a view's benefit is the sum of
// weight * max(multiplier - rows, 0) over the queries that it answers. The volume algorithm
// (Barahona and Anbil 2000) maximizes the bound over the multipliers.
//
// Refreshing a view is treated as one more query, which exists only if the view is chosen.
#pragma once

#include <vector>

#include "kernels/problems/lattice/problem.hpp"

namespace fabevo::lattice {

/// The bound, and what its multipliers say about each view.
struct Relaxation {
  double bound = 0;  ///< The lower bound, in weights times rows, less a margin for rounding.
  double budget_multiplier = 0;  ///< The cost that one more row of budget would save.
  /// Per view: a plan with the view costs at least bound + this; without it, bound - this.
  std::vector<double> reduced_cost;
  /// Per query, in rows. A plan in which the query reads r rows costs at least bound + weight * (r
  /// - multiplier).
  std::vector<double> multiplier;
  /// Per view: how often the subproblem chose it, which approaches its value in the linear program.
  std::vector<double> primal_average;
  /// Per view: its benefit, over the charge for its rows and its refreshing. One if not known.
  std::vector<double> benefit_cost_ratio;

  /// The bound rounded up, since costs are whole numbers.
  [[nodiscard]] u128 least_cost() const;
};

/// `plan` is any feasible plan and `cost` its cost; the better it is, the sooner the bound rises.
/// Unless stopped, the result does not depend on the threads or the instruction set.
Relaxation relax(const Problem& problem, const Genome& plan, u128 cost, ThreadPool& pool,
                 const StopToken& stop);

}  // namespace fabevo::lattice
