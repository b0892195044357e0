// What a problem's `solve` is given to run its phases with, and what they report.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "fabevo/progress.hpp"
#include "host/ga/archipelago.hpp"
#include "host/solve/phase_log.hpp"

namespace fabevo {

/// The phase that builds a problem's arrays and loads them on a back end. A run begins with it.
inline constexpr const char* kSetUpPhase = "set-up";

/// The phase that checks the plan and makes its tables. A run ends with it.
inline constexpr const char* kResultPhase = "result";

/// What all the searches of a run have done, for its report.
struct SearchStats {
  std::string backend = "cpu";
  std::optional<u32> population;  ///< Individuals on each island. Unset if there was no search.
  u32 generations = 0;
  u64 evaluations = 0;
  double search_seconds = 0;
  double backend_seconds = 0;  ///< The part of search_seconds inside the back end.
  /// An entry for each change of the best feasible plan, after the set-up.
  std::vector<Progress> history;
  std::string failure;  ///< Why the back end failed, or empty if it did not.
};

/// One run of one method: the user's settings, the threads, the time limit, the ranks, the
/// checkpoint and the log of its phases. evolve() runs a genetic algorithm with them.
class SolveContext {
 public:
  /// `pool` must outlive this, as must `comm` and `checkpoints` unless they are null.
  SolveContext(Settings settings, ThreadPool& pool, StopToken stop, Communicator* comm = nullptr,
               CheckpointLog* checkpoints = nullptr);

  [[nodiscard]] const Settings& settings() const { return settings_; }
  [[nodiscard]] ThreadPool& pool() const { return pool_; }
  [[nodiscard]] const StopToken& stop() const { return stop_; }
  [[nodiscard]] Communicator& comm() const { return comm_; }
  [[nodiscard]] CheckpointLog* checkpoints() const { return checkpoints_; }
  [[nodiscard]] const SearchStats& stats() const { return stats_; }
  [[nodiscard]] std::vector<PhaseRecord> phases() const { return log_.phases(); }

  // Searches.

  /// Throws InputError if the population that the user asked for could not be held in memory.
  void require_population_fits(u32 genome_words) const;

  /// Loads a problem on the back end that the user chose, as a phase of set-up.
  [[nodiscard]] EvaluatorPool make_evaluators(EvaluatorFactory factory);

  /// The same for a problem that outlives the result.
  template <class Problem>
  [[nodiscard]] EvaluatorPool make_evaluators(const Problem& problem) {
    return make_evaluators(
        EvaluatorFactory([&problem](const BackendOptions& options, ThreadPool& pool) {
          return make_evaluator(problem, options, pool);
        }));
  }

  /// The population of the search that evolve() would begin now. The first search of a run settles
  /// it for the rest, so that one number repeats the run. Every rank must call this alike.
  u32 population_for(const EvaluatorPool& evaluators, const Operators& operators,
                     const GaParams& defaults, const SearchSpec& spec);

  /// Runs a genetic algorithm, and replaces `best` with anything better. Returns the best
  /// individual of each SearchSpec::niche. If the back end fails, this records it in stats() and
  /// returns, so that nothing found is lost.
  EliteArchive evolve(EvaluatorPool& evaluators, const Operators& operators,
                      const GaParams& defaults, const SearchSpec& spec, Individual& best);

  // What a solve tells of its work.

  /// Ends the current phase, and begins another.
  void begin_phase(const char* name);

  /// Records the objective of the best plan so far, and the bound.
  void note_best(std::optional<double> objective, std::optional<double> bound);

  /// Calls Settings::on_progress, outside evolve().
  void report_progress(std::optional<double> objective, std::optional<double> bound) const;

  /// Records the back end of work outside evolve().
  void note_backend(std::string_view backend) { stats_.backend = has_wide_gpu_ ? "cuda" : backend; }

  /// Records whether `auto` has given a wide search to a GPU. That is most of the work, so the run
  /// then counts as the GPU's, wherever later searches run.
  void note_wide_gpu(bool is_used) {
    has_wide_gpu_ = is_used;
    note_backend("cpu");
  }

  /// Records why the back end failed, if it is the first failure. No search starts after that.
  void note_failure(const std::string& why);
  [[nodiscard]] bool has_failed() const { return !stats_.failure.empty(); }

  /// Records evaluations outside evolve().
  void count_evaluations(u64 count) { stats_.evaluations += count; }

  /// Records time that an earlier process spent on the run, before a checkpoint.
  void add_resumed(double seconds) { log_.add_resumed(seconds); }

  /// Counts the time for which it lives as SearchStats::search_seconds.
  class SearchTimer {
   public:
    explicit SearchTimer(SolveContext& context)
        : context_(context), before_(context.log_.meter().use()) {}
    SearchTimer(const SearchTimer&) = delete;
    SearchTimer& operator=(const SearchTimer&) = delete;
    ~SearchTimer();

   private:
    SolveContext& context_;
    BackendUse before_;
    Stopwatch watch_;
  };

  /// While this lives, the run pursues something other than its objective. Its phases have `label`
  /// before their names, and their plans and bounds are not recorded. An empty label does nothing.
  class SideProblem {
   public:
    SideProblem(SolveContext& context, std::string label);
    SideProblem(const SideProblem&) = delete;
    SideProblem& operator=(const SideProblem&) = delete;
    ~SideProblem() { context_.side_problem_.clear(); }

   private:
    SolveContext& context_;
  };

 private:
  [[nodiscard]] std::vector<int> devices() const;
  [[nodiscard]] double bytes_per_individual(u32 genome_words) const;

  [[nodiscard]] std::optional<u32> saved_population(const Operators& operators,
                                                    const SearchSpec& spec) const;
  [[nodiscard]] u32 filling_population(const EvaluatorPool& evaluators, const Operators& operators,
                                       const GaParams& defaults, const SearchSpec& spec) const;
  void note_idle_gpu(const EvaluatorPool& evaluators, const GaParams& params);
  [[nodiscard]] GaParams params_for(const GaParams& defaults, const SearchSpec& spec,
                                    u32 population) const;
  [[nodiscard]] Progress progress_now(std::optional<double> objective,
                                      std::optional<double> bound) const;

  Settings settings_;
  ThreadPool& pool_;
  StopToken stop_;
  Communicator alone_;
  Communicator& comm_;
  CheckpointLog* checkpoints_;
  PhaseLog log_{kSetUpPhase};
  std::string side_problem_;  // The label of the SideProblem, if there is one.
  SearchStats stats_;
  bool has_wide_gpu_ = false;
};

/// The score of one genome.
Score score_one(Evaluator& evaluator, const Genome& genome);

}  // namespace fabevo
