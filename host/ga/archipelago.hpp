#pragma once

#include <deque>

#include "host/ga/checkpoint_log.hpp"
#include "host/ga/stop_rules.hpp"
#include "host/islands/communicator.hpp"
#include "host/islands/evaluator_pool.hpp"

namespace fabevo {

inline constexpr u32 kMaxIslands = 1024;
inline constexpr u32 kGenerationsPerMigration = 5;

/// The first island of a rank. Each rank has a run of them, and rank 0 never has none.
constexpr u32 first_island(u32 islands, u32 rank, u32 ranks) {
  return divide_up(islands * rank, ranks);
}

/// One search, over islands that evolve in step and pass their best round a ring.
///
/// An island's random numbers depend on the seed and its number, and whatever the islands find is
/// merged in the order of their numbers. So the result owes nothing to where each one runs.
class Archipelago {
 public:
  struct Config {
    const Operators& operators;
    GaParams params;
    u32 islands;
    u64 seed;
    u64 signature;
    std::span<const Genome> initial_genomes;
    std::function<i64(const Score&)> niche;  ///< May be empty.
    StopToken stop;
    StopRule done;
    std::function<void(const SearchProgress&)> on_generation;
    Warn warn;  ///< May be empty.
  };

  /// Only rank 0 may have a `checkpoints`. All must outlive this.
  Archipelago(Config config, EvaluatorPool& evaluators, ThreadPool& pool, Communicator& comm,
              CheckpointLog* checkpoints);

  /// Searches for better than `best`, from where the journal left off. After a BackendError,
  /// progress() still holds.
  void search(const Individual& best);

  [[nodiscard]] const SearchProgress& progress() const { return progress_; }
  [[nodiscard]] double resumed_seconds() const { return resumed_seconds_; }
  [[nodiscard]] double backend_seconds() const { return backend_seconds_; }

 private:
  struct GenerationSummary;
  enum class Tag : std::uint8_t { kStart, kSummary, kMigrants, kIslands };

  [[nodiscard]] u64 tag(Tag kind) const;
  [[nodiscard]] u32 first_of(u32 rank) const {
    return first_island(config_.islands, rank, comm_.size());
  }

  /// Returns false if the journal has the whole search.
  bool start(const Individual& best);
  [[nodiscard]] GenerationSummary breed_and_evaluate();
  void summarize(const Population& offspring, GenerationSummary& summary) const;
  [[nodiscard]] GenerationSummary all_reduce(const GenerationSummary& own);
  void update_progress(const GenerationSummary& summary);
  void migrate();
  void stop_early(const GenerationSummary& summary);
  void checkpoint();
  void record_finished();

  Config config_;
  EvaluatorPool& evaluators_;
  ThreadPool& pool_;
  Communicator& comm_;
  CheckpointLog* checkpoints_;

  std::deque<GeneticAlgorithm> islands_;  // This rank's.
  SearchProgress progress_;
  bool has_unsaved_steps_ = false;
  Stopwatch clock_;
  double resumed_seconds_ = 0;
  double backend_seconds_ = 0;
};

}  // namespace fabevo
