#pragma once

#include "host/ga/genetic_algorithm.hpp"
#include "host/milp/linear_model.hpp"
#include "kernels/problems/loading/problem.hpp"

namespace fabevo::loading {

/// A proof counts two plans as equal if their COF differs by this share of the ideal, or less.
inline constexpr double kResolution = 1e-10;

/// The simplex iterations of a branch and cut that is only worth a short try: a few seconds.
inline constexpr int kQuickProofIterations = 30'000;

/// The integer program, which minimizes -COF. The first columns are the parts, and the next the
/// alternatives.
milp::LinearModel formulate(const Problem& problem);

/// What branch and cut showed: whether the plan is optimal, and an upper bound on COF.
struct Proof {
  bool optimal;
  double bound;
};

/// Branch and cut, which replaces `best`, a feasible plan, with any better one.
Proof solve_exactly(const Problem& problem, std::optional<int> simplex_iterations,
                    const StopToken& stop, Individual& best);

}  // namespace fabevo::loading
