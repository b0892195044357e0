#pragma once

#include <optional>

#include "host/ga/genetic_algorithm.hpp"
#include "host/problems/lattice/bound.hpp"

namespace fabevo::lattice {

/// The size and the work beyond which solve_exactly gives up.
struct ExactLimits {
  std::size_t columns;
  std::optional<i64> simplex_iterations;
  /// Costs that differ by less than this share count as equal. If it is zero, no two do.
  double resolution = 0;
};

/// Branch and bound. Replaces `best`, which must be feasible, with any better plan, and returns a
/// lower bound: the cost of `best` if that is optimal. Returns nothing if the program is too large.
std::optional<u128> solve_exactly(const Problem& problem, const Relaxation& relaxation,
                                  const ExactLimits& limits, const StopToken& stop,
                                  Individual& best);

}  // namespace fabevo::lattice
