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

/// The wide searches and column generation, as far as they suit the problem and the effort. Returns
/// good plans for the memetic search to recombine with the best.
std::vector<Individual> find_first_plans(GeneticOptimizer& optimizer,
                                         const PartitionProblem& problem, const Tuning& tuning) {
  const std::size_t items = optimizer.best().genome.size();
  const bool has_columns =
      optimizer.budget().effort != Effort::kHeuristic && items <= kMaxItemsForColumns;
  const WideProblem searches = problem.wide ? problem.wide(optimizer.best()) : WideProblem{};
  const bool is_wide =
      searches.annealing && tuning.wide_effort > 0 && WidePhases::pay(searches, items);
  if (!has_columns && !is_wide) return {};
  const MemeticSearch memetic(optimizer, problem);
  CheckpointedPhases phases(optimizer, memetic.search);
  std::vector<Individual> plans;
  phases.run(kShareBeforeMemetic, [&] {
    if (!is_wide || !optimizer.best().score.feasible()) {
      if (has_columns)
        search_with_columns(phases, memetic.search, problem.columns, Groundwork::kNothing, tuning);
      return;
    }
    WidePhases wide(optimizer, searches, problem.columns, tuning);
    wide.run_trials();
    if (has_columns) {
      search_with_columns(phases, memetic.search, problem.columns,
                          wide.has_dived() ? Groundwork::kDived : Groundwork::kGoodPlan, tuning);
    }
    wide.use_remaining_time();
    // A checkpoint holds only the best plan, and with no time limit a resumed run must end as an
    // unbroken one would.
    if (optimizer.budget().stop.has_deadline()) plans = wide.results();
  });
  return plans;
}

}  // namespace

void try_dynamic_programming(GeneticOptimizer& optimizer, const SubsetSolver& solve) {
  run_dynamic_programming(
      optimizer, optimizer.budget().is_exhaustive() ? kMaxItemsForSubsets : kMaxItemsForQuickExact,
      solve);
}

EliteArchive optimize(GeneticOptimizer& optimizer, const PartitionProblem& problem,
                      const Tuning& tuning) {
  const std::vector<Individual> others = find_first_plans(optimizer, problem, tuning);
  // Column generation is usually far quicker, but on items that are nearly alike it proves nothing.
  run_dynamic_programming(optimizer, kMaxItemsForSubsets, problem.by_subsets);
  optimizer.add_initial_genome(optimizer.best().genome);
  for (const Individual& other : others) {
    if (other.genome != optimizer.best().genome) optimizer.add_initial_genome(other.genome);
  }
  return optimizer.evolve(kMemeticPhase, MemeticSearch(optimizer, problem).search);
}

}  // namespace fabevo::partition
