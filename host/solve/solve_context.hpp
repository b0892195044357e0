// What a problem's `solve` is given to run its searches with, and what they report.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "fabevo/progress.hpp"
#include "host/solve/checkpointed_phases.hpp"

namespace fabevo {

/// What all the searches of a run have done, for its report.
struct SearchStats {
  std::string backend = "cpu";
  std::optional<u32> population;  ///< Individuals on each island. Unset if there was no search.
  u32 generations = 0;
  u64 evaluations = 0;
  double search_seconds = 0;
  double backend_seconds = 0;        ///< The part of search_seconds inside the back end.
  double backend_total_seconds = 0;  ///< All time inside the back end, in a search or not.
  /// An entry for each generation that improved the best feasible plan.
  std::vector<Progress> history;
  std::string failure;  ///< Why the back end failed, or empty if it did not.
};

/// The result of a BoundingPhase.
struct BoundedPlan {
  Individual best;
  double bound = -HUGE_VAL;  ///< No plan costs less. A value that is maximized counts negated.
  bool optimal = false;
};

/// One run of one method: the user's settings, the threads, the time limit, the ranks and the
/// checkpoint. evolve() runs a genetic algorithm with them.
class SolveContext {
 public:
  /// `pool` must outlive this, as must `comm` and `checkpoints` unless they are null.
  SolveContext(Settings settings, ThreadPool& pool, StopToken stop, Communicator* comm = nullptr,
               CheckpointLog* checkpoints = nullptr)
      : settings_(std::move(settings)),
        pool_(pool),
        stop_(std::move(stop)),
        comm_(comm),
        checkpoints_(checkpoints) {
    settings_.backend.meter = &meter_;
  }

  [[nodiscard]] const Settings& settings() const { return settings_; }
  [[nodiscard]] ThreadPool& pool() const { return pool_; }
  [[nodiscard]] const StopToken& stop() const { return stop_; }
  [[nodiscard]] const SearchStats& stats() {
    stats_.backend_total_seconds = meter_.use().seconds;
    return stats_;
  }

  /// Throws InputError if the population that the user asked for could not be held in memory.
  void require_population_fits(u32 genome_words) const;

  /// Loads a problem on the back end that the user chose. The problem must outlive the result.
  template <class Problem>
  [[nodiscard]] EvaluatorPool make_evaluators(const Problem& problem) {
    EvaluatorPool evaluators(
        [&](const BackendOptions& options) { return make_evaluator(problem, options, pool_); },
        settings_.backend, devices());
    stats_.backend = evaluators.backend();
    return evaluators;
  }

  /// Records work that a back end did outside evolve().
  void note_backend_work(std::string_view backend, double seconds) {
    stats_.backend = backend;
    stats_.search_seconds += seconds;
    stats_.backend_seconds += seconds;
  }

  /// Records the back end of a run that has no search.
  void note_backend(std::string_view backend) { stats_.backend = backend; }

  /// Records that the back end failed outside evolve(). No search starts after that.
  void note_failure(const BackendError& error) { stats_.failure = error.what(); }

  /// The population of the search that evolve() would begin now. The first search of a run settles
  /// it for the rest, so that one number repeats the run. Every rank must call this alike.
  u32 population_for(const EvaluatorPool& evaluators, const Operators& operators,
                     const GaParams& defaults, const SearchSpec& spec);

  /// Runs a genetic algorithm, and replaces `best` with anything better. Returns the best
  /// individual of each SearchSpec::niche. If the back end fails, this records it in stats() and
  /// returns, so that nothing found is lost.
  EliteArchive evolve(EvaluatorPool& evaluators, const Operators& operators,
                      const GaParams& defaults, const SearchSpec& spec, Individual& best);

  /// Runs `work` as a BoundingPhase, before the evolve() that has the same first four arguments. If
  /// the back end fails, this records it in stats() and returns.
  BoundedPlan bound(EvaluatorPool& evaluators, const Operators& operators, const GaParams& defaults,
                    const SearchSpec& spec, const Individual& incumbent,
                    const std::function<void(BoundingPhase&)>& work);

  /// A short evolve(), to have a good plan in hand before an exact method. It also ends after
  /// `max_stagnation` generations without a better plan, or after a fifth of the time that is left.
  void warm_up(EvaluatorPool& evaluators, const Operators& operators, GaParams defaults,
               SearchSpec spec, u32 max_stagnation, Individual& best);

 private:
  /// The time that one search took.
  struct Seconds {
    double all;
    double in_backend;
    double resumed;  ///< In earlier processes.
  };

  [[nodiscard]] std::vector<int> devices() const;
  [[nodiscard]] double bytes_per_individual(u32 genome_words) const;

  [[nodiscard]] std::optional<u32> saved_population(const Operators& operators,
                                                    const SearchSpec& spec) const;
  [[nodiscard]] u32 filling_population(const EvaluatorPool& evaluators, const Operators& operators,
                                       const GaParams& defaults, const SearchSpec& spec) const;
  void note_idle_gpu(const EvaluatorPool& evaluators, const GaParams& params);
  [[nodiscard]] GaParams params_for(const GaParams& defaults, const SearchSpec& spec,
                                    u32 population) const;
  [[nodiscard]] Progress progress_at(const SearchSpec& spec, u32 generation, double seconds,
                                     const Score& best) const;
  void account_for(const SearchSpec& spec, const SearchProgress& progress, const Seconds& seconds);

  Settings settings_;
  ThreadPool& pool_;
  StopToken stop_;
  Communicator* comm_;
  CheckpointLog* checkpoints_;
  Stopwatch clock_;
  BackendMeter meter_;
  double resumed_seconds_ = 0;  // The time that earlier processes searched, before a checkpoint.
  double search_start_ = 0;
  SearchStats stats_;
};

Score score_one(Evaluator& evaluator, const Genome& genome);

/// Throws Error unless the reference gives a plan the score that the search gave it.
void confirm_score(const Score& searched, const Score& reference);

}  // namespace fabevo
