#pragma once

#include "host/solve/genetic_optimizer.hpp"

namespace fabevo {

/// The phases of a method such as column generation, which look for a bound and for plans before a
/// search. This gives them one record in the checkpoint, and short genetic algorithms.
///
/// The record holds the optimizer's plan, bound and proof. A resumed run skips the phases if they
/// had ended, and otherwise repeats them in the time that is left. Each rank does all the work by
/// itself, and at the end all take the best plan and the best bound of any.
class CheckpointedPhases {
 public:
  /// `search` is the one that follows. Short searches take its evaluators and its parameters. Both
  /// arguments must outlive this, and every rank must make it alike.
  CheckpointedPhases(GeneticOptimizer& optimizer, const Search& search);

  CheckpointedPhases(const CheckpointedPhases&) = delete;
  CheckpointedPhases& operator=(const CheckpointedPhases&) = delete;
  ~CheckpointedPhases() { optimizer_.watch({}); }

  /// Calls `work` within the optimizer's proof_budget(), unless the checkpoint has its result or
  /// the back end has failed. Every rank must call this alike.
  void run(double time_share, const std::function<void()>& work);

  // What `work` may call.

  [[nodiscard]] GeneticOptimizer& optimizer() const { return optimizer_; }

  /// A genetic algorithm on one island, with a seed of its own each time. Its first individual is
  /// `start`. Its best is offered, and it returns a sample of its good plans.
  std::vector<Genome> short_search(const Operators& operators, const Genome& start, u32 generations,
                                   const StopToken& stop);

  /// Runs a back end's local search, and passes on its warnings.
  void improve(EvaluatorPool& evaluators, Population& population, const LocalSearchParams& params,
               const StopToken& stop);

 private:
  void read_checkpoint();
  /// The record of all that is known now, with what an earlier process had found.
  [[nodiscard]] SearchRecord latest() const;
  void restore(const SearchRecord& record);
  /// Tells the user of the progress, and saves it, each if it is due.
  void report();
  /// Takes the best of all ranks, and records it.
  void finish();

  GeneticOptimizer& optimizer_;
  SolveContext& context_;
  const Search& search_;
  u32 population_ = 0;
  u64 signature_ = 0;
  SearchRecord saved_;  // What an earlier process had found.
  u32 short_searches_ = 0;
  u64 evaluations_ = 0;
  Stopwatch clock_;
  Stopwatch since_report_;
};

}  // namespace fabevo
