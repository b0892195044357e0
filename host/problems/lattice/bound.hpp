// A lower bound on the cost, by Lagrangian relaxation. View selection is a facility location
// problem with a budget: views are facilities, and queries are clients. The arithmetic is the back
// end's (kernels/problems/lattice/oracle/primal_dual.hpp), and this decides how long it goes on.
#pragma once

#include "host/problems/lattice/tuning.hpp"
#include "kernels/problems/lattice/oracle/benefit_oracle.hpp"

namespace fabevo::lattice {

/// Runs a solver of a lattice of so many views, until its bound converges or reaches `cost`, which
/// is that of some plan. Unless there is a time limit, the result is the same on every back end.
/// `later_rounds`, if given, takes the place of `stop` after the first round.
Relaxation relax(RelaxationSolver& solver, u32 views, u128 cost, const Tuning& tuning,
                 const StopToken& stop, const std::optional<StopToken>& later_rounds = {});

/// No plan costs less than this. It is the relaxation's bound or, if there was no time for even a
/// weak one, what one sweep of a dense lattice gives: the cost with every view.
u128 least_cost(const Problem& problem, const Relaxation& relaxation, ThreadPool& pool);

}  // namespace fabevo::lattice
