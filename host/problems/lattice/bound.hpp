// A lower bound on the cost, by Lagrangian relaxation.
//
// Drop the rule that a query reads from one source, and instead let it pay a price (in rows) and
// collect from every chosen view the amount by which that view undercuts the price. For any prices
// the best such plan is a knapsack, and costs no more than the best true plan. The volume algorithm
// (Barahona and Anbil 2000) then looks for the prices that make this bound highest.
//
// Refreshing a view is treated as one more query, which exists only if the view is chosen.
#pragma once

#include <vector>

#include "kernels/problems/lattice/problem.hpp"

namespace fabevo::lattice {

struct Relaxation {
  double bound = 0;              ///< In weights times rows, less a margin for rounding.
  double budget_multiplier = 0;  ///< What one more row of budget would save.
  /// Per view: a plan with the view costs at least bound + this; without it, bound - this.
  std::vector<double> reduced_cost;
  /// Per query: a plan in which it reads more rows than this pays for the excess on top of bound.
  std::vector<double> multiplier;
  /// Per view: how often it was chosen, which approaches its value in the linear program.
  std::vector<double> primal_average;
  /// Per view: what it saves over what its rows and its refreshing are charged. One, if not known.
  std::vector<double> benefit_cost_ratio;

  /// Costs are whole numbers, so the bound may be rounded up.
  [[nodiscard]] u128 least_cost() const;
};

/// `plan` is any feasible plan and `cost` its cost; the better it is, the sooner the bound rises.
/// Unless stopped, the result does not depend on the threads or the instruction set.
Relaxation relax(const Problem& problem, const Genome& plan, u128 cost, ThreadPool& pool,
                 const StopToken& stop);

}  // namespace fabevo::lattice
