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

}  // namespace

void try_dynamic_programming(GeneticOptimizer& optimizer,
                             const std::function<std::optional<Genome>(const StopToken&)>& solve) {
  const u32 most =
      optimizer.budget().is_exhaustive() ? kMaxItemsForSubsets : kMaxItemsForQuickExact;
  if (optimizer.best().genome.size() > most) return;
  optimizer.phase(kDynamicProgramming, [&](const Budget& budget) {
    if (const auto plan = solve(budget.stop)) optimizer.set_optimal(optimizer.scored(*plan));
  });
}

EliteArchive optimize(GeneticOptimizer& optimizer, const PartitionProblem& problem,
                      const Tuning& tuning) {
  if (optimizer.budget().effort != Effort::kHeuristic &&
      optimizer.best().genome.size() <= kMaxItemsForColumns)
    search_with_columns(optimizer, MemeticSearch(optimizer, problem).search, problem.columns,
                        tuning);
  optimizer.add_initial_genome(optimizer.best().genome);
  return optimizer.evolve(kMemeticPhase, MemeticSearch(optimizer, problem).search);
}

}  // namespace fabevo::partition
