#pragma once

#include <functional>

#include "host/solve/genetic_optimizer.hpp"

namespace fabevo {

/// A wide search (kernels/common/wide_search.hpp), as a problem asks for it.
struct WideMethod {
  const char* phase;
  WideFactory make_search;

  /// Makes a plan of the search whole and feasible, and scores it.
  std::function<Individual(Genome)> complete;

  /// Beyond this effort, more runs gain more than longer ones.
  double max_effort;
};

/// Runs one wide method from an optimizer's best plan, and offers it the plans that come of that.
///
/// Under `auto`, work begins on the CPU. Once there is enough of it, a GPU starts in the
/// background. When that is ready, it repeats the batches so far, which leave the same state on
/// both. The faster one goes on. A GPU that has lost gets another race once a run is twice as wide.
class WideRunner {
 public:
  /// `optimizer` must outlive this.
  WideRunner(GeneticOptimizer& optimizer, WideMethod method);

  /// One run, as a phase that has this share of the time that is left. A run that falls behind the
  /// clock skips ahead in its schedule, so that it still ends with a plan.
  void run(double effort, double time_share = 1);

  /// Follows run() with ever longer runs, the last of which ends with the optimizer's time. Each
  /// leaves a plan for an interrupt. There are none without a time limit, or if the effort is
  /// exhaustive, since a proof then needs the time.
  void use_remaining_time();

  /// The score of the best plan that the method has given.
  [[nodiscard]] Score best() const;

  /// The best plans of the few best runs, the best first.
  [[nodiscard]] const std::vector<Individual>& results() const { return results_; }

  /// How long the last run took, if there is a time limit.
  [[nodiscard]] double last_seconds() const { return last_seconds_; }

 private:
  /// A run on one back end.
  struct Attempt {
    std::unique_ptr<WideSearch> search;
    double seconds = 0;  ///< In its batches.
  };

  /// A batch of the CPU's, and its Attempt::seconds at the end of it.
  struct TimedBatch {
    RoundBatch rounds;
    double seconds;
  };

  void follow_schedule(const WideRun& run, const StopToken& stop, Individual& best);
  [[nodiscard]] Attempt begin(const WideRun& run, Backend backend) const;
  std::vector<Genome> advance(Attempt& attempt, const RoundBatch& batch) const;
  [[nodiscard]] bool is_worth_a_gpu(const Attempt& on_cpu, double progress) const;
  void race(const WideRun& run, std::span<const TimedBatch> batches, Attempt& leader);
  void give_up_gpu(const BackendError& error);

  GeneticOptimizer& optimizer_;
  SolveContext& context_;
  WideMethod method_;
  const BackendOptions& options_;
  Backend backend_;  // It is `auto` until a GPU has won or failed.
  u64 warps_to_race_ = 0;
  std::vector<Individual> results_;
  u32 runs_ = 0;
  double last_effort_ = 0;  // The effort that the last run had time for.
  double last_seconds_ = 0;
};

}  // namespace fabevo
