#pragma once

#include <vector>

#include "kernels/problems/lattice/oracle/benefit_oracle.hpp"

namespace fabevo::lattice {

/// What adding each of `views` to the oracle's plan would save. None may be in it. If stopped, this
/// leaves out those at the end of `views` that it has not evaluated.
SavingBounds evaluate_savings(BenefitOracle& oracle, std::span<const u32> views,
                              const StopToken& stop);

/// The views that are not in a plan. They go smallest first, so that if time runs out, those left
/// unevaluated are the least promising.
std::vector<u32> views_outside(const Data& data, const Genome& plan);

/// Lazy greedy: adds to `plan`, again and again, the view with the greatest saving per unit of
/// space. The plan must be the oracle's, and stays within the budget. Returns the steps in their
/// order, and leaves `bounds` for the new plan.
std::vector<GreedyStep> add_greedily(const Data& data, BenefitOracle& oracle, Genome& plan,
                                     SavingBounds& bounds, const GreedyRules& rules,
                                     const StopToken& stop);

/// Adds views in the order of their bounds for their space, for as long as they fit. It evaluates
/// nothing, and so is a way to spend the budget when greedy has run out of time.
Genome fill_by_bounds(const Data& data, Genome plan, const SavingBounds& bounds);

/// What a plan's views take of the budget.
u128 space_of_plan(const Data& data, const Genome& plan);

}  // namespace fabevo::lattice
