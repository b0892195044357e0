// The phases that grouping and batching share.
#pragma once

#include "host/problems/partition/wide_phases.hpp"

namespace fabevo::partition {

/// Finds the optimum by best_partition(), or nothing if it is stopped.
using SubsetSolver = std::function<std::optional<Genome>(const StopToken&)>;

/// What a partitioning problem gives to optimize().
struct PartitionProblem {
  /// The problem for the back ends. It may scale its annealer to a good plan.
  std::function<EvaluatorFactory(const Individual& good)> annealer;
  /// Called only if column generation runs, since the costs take time to set up.
  std::function<ColumnProblem()> columns;
  /// The wide searches, which may be scaled to a good plan too. Empty if the goal has none.
  std::function<WideProblem(const Individual& good)> wide;
  SubsetSolver by_subsets;
  GaParams params;
  SearchSpec spec{};  ///< As Search::spec.
};

/// Proves the optimum by dynamic programming, if that is quick or the effort is exhaustive.
void try_dynamic_programming(GeneticOptimizer& optimizer, const SubsetSolver& solve);

/// The wide searches, then column generation and dynamic programming as far as the effort allows,
/// and then the memetic search. The optimizer must have a plan. Returns the search's best
/// individual of each niche.
EliteArchive optimize(GeneticOptimizer& optimizer, const PartitionProblem& problem,
                      const Tuning& tuning);

}  // namespace fabevo::partition
