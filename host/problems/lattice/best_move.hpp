#pragma once

#include "host/problems/lattice/tuning.hpp"
#include "kernels/problems/lattice/oracle/benefit_oracle.hpp"

namespace fabevo::lattice {

/// A best-move search, in which one plan has the whole back end. It rounds the relaxation, drops
/// the view that loses least for its space until the plan fits, and adds the view that saves most
/// for its space until none does. It then tries the other choice for the views on which the
/// relaxation is least decided, and mends the plan in the same way.
///
/// `required` must fit the budget, and stays in the plan. Returns nothing if stopped before there
/// is a plan.
std::optional<Genome> best_move_search(const Problem& problem, BenefitOracle& oracle,
                                       const Relaxation& relaxation, const Genome& required,
                                       const Tuning& tuning, const StopToken& stop);

}  // namespace fabevo::lattice
