#pragma once

#include <map>

#include "host/problems/grouping/regrouping/operators.hpp"
#include "host/solve/solve_context.hpp"

namespace fabevo::grouping {

/// The Pareto front of the objective against the number of moves.
class SavingsFront {
 public:
  /// Keeps a feasible plan unless one with no more moves is as good.
  void insert(const Individual& plan);

  /// The best plan with at most this many moves, or else the one with the fewest. There must be
  /// one.
  [[nodiscard]] const Individual& within(u32 moves) const;

  [[nodiscard]] const std::map<u32, Individual>& by_moves() const { return plans_; }

 private:
  std::map<u32, Individual> plans_;
};

/// What search_savings() is to do.
struct SavingsSearch {
  u32 max_moves;
  u32 rounds;
  u32 trials;  ///< Of each chain.
};

/// Improves a front that has a plan. A round is one call of the back end, with a chain for each of
/// several limits on moves. Each starts from a cross of the plans near its limit.
void search_savings(const SavingsSearch& search, const RegroupingOperators& operators,
                    Evaluator& evaluator, SolveContext& context, const StopToken& stop,
                    SavingsFront& front);

}  // namespace fabevo::grouping
