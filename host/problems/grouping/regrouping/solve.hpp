#pragma once

#include "host/problems/grouping/solve.hpp"
#include "kernels/problems/grouping/regrouping.hpp"

namespace fabevo::grouping {

/// A plan whose labels stand for lines.
struct Regrouped : Solution {
  /// Plans that are better than any found with fewer moves, by rising moves. The last is the plan.
  std::vector<Genome> savings{};
  /// Set if the rules were not met within the limit: the moves that they are known to need.
  std::optional<u32> moves_needed{};
};

/// As solve(), from today's lines. The paper's methods and `tradeoff` know nothing of moves, so
/// their groups are only put on lines, and they refuse a limit.
Regrouped regroup(const Model& model, const Current& current, Method method, const Tuning& tuning,
                  SolveContext& context, const std::optional<Genome>& start = {},
                  bool tradeoff = false);

/// The problem for the back ends, with the annealer's scale set by a plan.
Regrouping regrouping_of(const Problem& problem, const Current& current, const Genome& plan,
                         ThreadPool& pool);

/// The defaults of the memetic search.
GaParams regrouping_params(u32 products, const Tuning& tuning);

}  // namespace fabevo::grouping
