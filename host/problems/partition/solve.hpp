// The phases that grouping and batching share.
#pragma once

#include "host/problems/partition/column_search.hpp"

namespace fabevo::partition {

/// What a partitioning problem gives to optimize().
struct PartitionProblem {
  /// The problem for the back ends. It may scale its annealer to a good plan.
  std::function<EvaluatorFactory(const Individual& good)> annealer;
  /// Called only if column generation runs, since the costs take time to set up.
  std::function<ColumnProblem()> columns;
  GaParams params;
  SearchSpec spec{};  ///< As Search::spec.
};

/// Proves the optimum by dynamic programming over subsets, if the effort allows for so many items.
/// `solve` returns nothing if it is stopped.
void try_dynamic_programming(GeneticOptimizer& optimizer,
                             const std::function<std::optional<Genome>(const StopToken&)>& solve);

/// Column generation, if the effort allows it, and then the memetic search. The optimizer must have
/// a plan. Returns the search's best individual of each niche.
EliteArchive optimize(GeneticOptimizer& optimizer, const PartitionProblem& problem,
                      const Tuning& tuning);

}  // namespace fabevo::partition
