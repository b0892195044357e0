#include "host/problems/partition/solve.hpp"

#include "host/problems/partition/exact.hpp"
#include "host/problems/partition/memetic.hpp"

namespace fabevo::partition {
namespace {

constexpr PhaseSpec kDynamicProgramming{"dynamic programming", PhaseRole::kProof, 0.5};

/// Column generation is left out for more items than this, since each simplex iteration takes too
/// long.
constexpr u32 kMaxItemsForColumns = 1000;

/// The memetic search from the best plan, with what it refers to.
struct MemeticSearch {
  MemeticSearch(GeneticOptimizer& optimizer, const PartitionProblem& problem)
      : evaluators(optimizer.context().make_evaluators(problem.annealer(optimizer.best()))),
        operators(GroupOperators::around(optimizer.best().genome)),
        search{evaluators, operators, problem.params, problem.spec} {}

  EvaluatorPool evaluators;
  GroupOperators operators;
  Search search;
};

void run_dynamic_programming(GeneticOptimizer& optimizer, u32 max_items,
                             const SubsetSolver& solve) {
  if (optimizer.best().genome.size() > max_items) return;
  optimizer.phase(kDynamicProgramming, [&](const Budget& budget) {
    if (const auto plan = solve(budget.stop)) optimizer.set_optimal(optimizer.scored(*plan));
  });
}

}  // namespace

void try_dynamic_programming(GeneticOptimizer& optimizer, const SubsetSolver& solve) {
  run_dynamic_programming(
      optimizer, optimizer.budget().is_exhaustive() ? kMaxItemsForSubsets : kMaxItemsForQuickExact,
      solve);
}

EliteArchive optimize(GeneticOptimizer& optimizer, const PartitionProblem& problem,
                      const Tuning& tuning) {
  if (optimizer.budget().effort != Effort::kHeuristic &&
      optimizer.best().genome.size() <= kMaxItemsForColumns) {
    search_with_columns(optimizer, MemeticSearch(optimizer, problem).search, problem.columns,
                        tuning);
  }
  // Column generation is usually far quicker, but on items that are nearly alike it proves nothing.
  run_dynamic_programming(optimizer, kMaxItemsForSubsets, problem.by_subsets);
  optimizer.add_initial_genome(optimizer.best().genome);
  return optimizer.evolve(kMemeticPhase, MemeticSearch(optimizer, problem).search);
}

}  // namespace fabevo::partition
