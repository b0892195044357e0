#pragma once

#include <deque>

#include "host/ga/checkpoint_log.hpp"
#include "host/islands/communicator.hpp"
#include "host/islands/evaluator_pool.hpp"

namespace fabevo {

inline constexpr u32 kMaxIslands = 1024;
inline constexpr u32 kGenerationsPerMigration = 5;

/// The first island of a rank. Each rank has consecutive islands, and rank 0 has at least one.
constexpr u32 first_island(u32 islands, u32 rank, u32 ranks) {
  return divide_up(islands * rank, ranks);
}

/// SearchRecord::signature for a search with `population` individuals on each island.
u64 search_signature(u64 seed, const Operators& operators, const SearchSpec& spec, u32 population);

/// SearchRecord::signature for the CheckpointedPhases before the search with this signature.
u64 phases_signature(u64 search_signature);

/// The island model: one search, by genetic algorithms that evolve in step and pass their best
/// individuals round a ring. run() is the main loop of every search, with one island or many.
///
/// An island's random numbers depend on the seed and its number, and what the islands find is
/// merged in the order of their numbers. So the result does not depend on where each one runs.
class Archipelago {
 public:
  /// What a search runs on.
  struct Environment {
    EvaluatorPool& evaluators;
    ThreadPool& pool;
    Communicator& comm;
    CheckpointLog* checkpoints;  ///< Null except on rank 0 under --checkpoint.
    StopToken stop;
  };

  /// All that the arguments refer to must outlive this.
  Archipelago(const Settings& settings, const GaParams& params, const SearchSpec& spec,
              const Operators& operators, const Environment& environment);

  /// Searches for a better plan than `incumbent`, from where the checkpoint left off. After a
  /// BackendError, progress() still holds.
  void run(const Individual& incumbent,
           const std::function<void(const SearchProgress&)>& on_generation);

  [[nodiscard]] const SearchProgress& progress() const { return progress_; }
  [[nodiscard]] double resumed_seconds() const { return resumed_seconds_; }

 private:
  struct GenerationSummary;
  enum class Tag : std::uint8_t { kStart, kSummary, kMigrants, kIslands };

  [[nodiscard]] u64 tag(Tag kind) const;
  [[nodiscard]] u32 first_of(u32 rank) const {
    return first_island(settings_.islands, rank, comm_.size());
  }

  /// Makes this rank's islands. Returns false if the checkpoint has the finished search.
  bool start_or_resume(const Individual& incumbent);
  [[nodiscard]] GenerationSummary improve_and_evaluate();
  void summarize(const Population& offspring, GenerationSummary& summary) const;
  [[nodiscard]] GenerationSummary all_reduce(const GenerationSummary& own);
  void update_progress(const GenerationSummary& summary);
  [[nodiscard]] bool is_finished() const;
  void migrate();
  void stop_early(const GenerationSummary& summary);
  void checkpoint();
  void record_finished();

  const Settings& settings_;
  const GaParams& params_;
  const SearchSpec& spec_;
  const Operators& operators_;
  EvaluatorPool& evaluators_;
  ThreadPool& pool_;
  Communicator& comm_;
  CheckpointLog* checkpoints_;
  StopToken stop_;
  u64 signature_;

  std::deque<GeneticAlgorithm> islands_;  // The islands of this rank.
  SearchProgress progress_;
  bool has_unsaved_steps_ = false;
  Stopwatch clock_;
  double resumed_seconds_ = 0;
};

}  // namespace fabevo
