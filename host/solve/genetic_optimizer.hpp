#pragma once

#include <vector>

#include "host/solve/optimizer.hpp"

namespace fabevo {

// The phases that run our own search, and a paper's.
inline constexpr const char* kMemeticPhase = "memetic search";
inline constexpr const char* kPublishedPhase = "genetic algorithm";

/// One run of the genetic algorithm, as a problem asks for it.
struct Search {
  EvaluatorPool& evaluators;
  const Operators& operators;
  GaParams params;
  /// Only its `generations`, `warm_up`, `objective_digest`, `niche` and `is_good_enough` are read.
  SearchSpec spec{};
};

/// An Optimizer whose plans are genomes, and whose phases may be genetic algorithms.
class GeneticOptimizer : public Optimizer<Individual> {
 public:
  /// Scores one plan.
  using Scorer = std::function<Score(const Genome&)>;

  /// `context` and `problem` must outlive this. The criterion is only asked about feasible scores,
  /// and the lower score wins.
  template <class Problem>
  GeneticOptimizer(SolveContext& context, const Problem& problem, const Criterion<Score>& criterion,
                   Budget budget)
      : Optimizer(context, of_individuals(criterion), std::move(budget)),
        on_cpu_([&](const Genome& plan) {
          return score_one(*cpu_evaluator(problem, context.pool()), plan);
        }),
        by_reference_(
            [&](const Genome& plan) { return score_one(*reference_evaluator(problem), plan); }) {}

  /// A plan with its score, from the CPU: one plan is not worth a wait for a GPU.
  [[nodiscard]] Individual scored(const Genome& plan) const { return {plan, on_cpu_(plan)}; }

  using Optimizer::offer;
  void offer(const Genome& plan) { offer(scored(plan)); }

  /// Gives a genome the next place in the initial population of each later search.
  void add_initial_genome(Genome genome) { initial_genomes_.push_back(std::move(genome)); }

  /// A phase that runs a search with all the time that is left, and offers its best plan. Returns
  /// the best individual of each SearchSpec::niche.
  ///
  /// It is not skipped after a proof or a stop, though it then ends with its first generation. A
  /// checkpoint finds each search's record by its position, and ranks meet in every search, so a
  /// job must go through the same searches each time.
  EliteArchive evolve(const char* name, const Search& search);

  /// A short evolve(), to have a good plan in hand before a proof. It also ends after
  /// `max_stagnation` generations without a better plan.
  void warm_up(Search search, u32 max_stagnation);

  /// What the genetic algorithm must be told, for a search that would begin now.
  [[nodiscard]] SearchSpec spec_for(const Search& search) const;

  /// Throws Error unless the reference back end gives the best plan the score that it has here.
  /// `reference` stands in for that back end, for a caller that wants more of it than the score.
  void confirm(const Scorer& reference = {}) const;

  /// Begins the run's last phase, confirms the score, and returns the result.
  [[nodiscard]] BoundedPlan<Genome> finish(const Scorer& reference = {}) const;

 private:
  static Criterion<Individual> of_individuals(const Criterion<Score>& criterion);
  EliteArchive run(const char* name, const Search& search, const SearchSpec& spec);

  Scorer on_cpu_;
  Scorer by_reference_;
  std::vector<Genome> initial_genomes_;
};

}  // namespace fabevo
