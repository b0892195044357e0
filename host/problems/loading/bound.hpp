#pragma once

#include "kernels/problems/loading/problem.hpp"

namespace fabevo::loading {

/// The Lagrangian bound, and what its multipliers say about a plan.
struct Relaxation {
  double bound;  ///< An upper bound on COF (the combined objective function).
  SearchHints hints;
  /// The parts with a positive Lagrangian profit, most profitable first. It need not be feasible.
  Genome plan;
};

/// Lagrangian relaxation of each machine's limits on time and slots, by the subgradient method. At
/// best it gives the bound of the linear program. If stopped, it returns the best bound so far.
Relaxation relax(const Problem& problem, const StopToken& stop);

}  // namespace fabevo::loading
