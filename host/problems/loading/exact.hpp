#pragma once

#include "host/milp/safe_branch_and_bound.hpp"
#include "host/problems/loading/identical_parts.hpp"
#include "host/solve/genetic_optimizer.hpp"
#include "kernels/problems/loading/problem.hpp"

namespace fabevo::loading {

/// A proof counts two plans as equal if their COF differs by this share of the ideal, or less.
inline constexpr double kResolution = 1e-10;

/// The simplex iterations of a branch and bound that is only worth a short try: a few seconds.
inline constexpr int kQuickProofIterations = 100'000;

/// The integer program, which minimizes -COF. The first columns are the parts, and the next the
/// alternatives.
milp::LinearModel formulate(const Problem& problem);

/// The same program, with columns that count identical parts.
milp::LinearModel formulate(const Problem& problem, const Aggregation& aggregation);

/// The least by which a better plan is better, for a proof. Values are whole multiples of their
/// greatest common divisor, so with no weight on time that is nearly the divisor.
double least_gain(const Problem& problem);

/// Lowers a bound on throughput to the nearest value that a plan could have.
double attainable(const Problem& problem, double bound);

/// An incumbent for the aggregated program, which keeps the best plan in `best`. The references
/// must outlive it.
milp::Incumbent incumbent_of(const Data& data, const Aggregation& aggregation, Individual& best,
                             std::function<long double()> cutoff);

/// What branch and bound showed: whether the plan is optimal, and an upper bound on COF.
struct Proof {
  bool optimal;
  double bound;
};

/// Branch and bound, which replaces `best`, a feasible plan, with any better one.
Proof solve_exactly(const Problem& problem, std::optional<i64> simplex_iterations,
                    const StopToken& stop, Individual& best);

/// The same from an optimizer's best plan. It tells the optimizer all that it finds.
void branch_and_bound(GeneticOptimizer& optimizer, const Problem& problem, const Budget& budget);

}  // namespace fabevo::loading
