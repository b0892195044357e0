#pragma once

#include "kernels/problems/loading/problem.hpp"

namespace fabevo::loading {

struct Relaxation {
  double bound;  ///< No plan has a greater COF.
  SearchHints hints;
  Genome plan;  ///< The parts that pay at those prices, most profitable first. It need not fit.
};

/// Puts a price on each machine's time and slots in place of its limits, and looks for the prices
/// that give the least bound. At best that is the bound of the linear program. If stopped, it
/// returns the best so far.
Relaxation relax(const Problem& problem, const StopToken& stop);

}  // namespace fabevo::loading
