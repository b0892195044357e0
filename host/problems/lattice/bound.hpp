// A lower bound on the cost, by Lagrangian relaxation. View selection is a facility location
// problem with a budget: views are facilities, and queries are clients. The arithmetic is the back
// end's (kernels/problems/lattice/oracle/primal_dual.hpp), and this decides how long it goes on.
#pragma once

#include "host/problems/lattice/tuning.hpp"
#include "kernels/problems/lattice/oracle/benefit_oracle.hpp"

namespace fabevo::lattice {

/// `plan` is any feasible plan and `cost` its cost; the better it is, the sooner the bound rises.
/// Unless stopped, the result is the same on every back end. The oracle is left without a plan.
Relaxation relax(BenefitOracle& oracle, const Genome& plan, u128 cost, const Tuning& tuning,
                 const StopToken& stop);

/// No plan costs less than this. It is the relaxation's bound or, if there was no time for even a
/// weak one, what one sweep of a dense lattice gives: the cost with every view.
u128 least_cost(const Problem& problem, const Relaxation& relaxation, ThreadPool& pool);

}  // namespace fabevo::lattice
