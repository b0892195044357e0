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
  struct Brief {
    const Operators& operators;
    Recipe recipe;
    u32 islands;
    u64 seed;
    u64 signature;
    std::span<const Genome> founders;
    std::function<i64(const Score&)> niche;  ///< May be empty.
    Stop stop;
    StopRule done;
    std::function<void(const Standing&)> on_generation;
    Warn warn;  ///< May be empty.
  };

  /// Only rank 0 may have a `journal`. All must outlive this.
  Archipelago(Brief brief, Processors& processors, ThreadPool& pool, Crew& crew, Journal* journal);

  /// Searches for better than `best`, from where the journal left off. After a BackendError,
  /// standing() still holds.
  void search(const Individual& best);

  [[nodiscard]] const Standing& standing() const { return standing_; }
  [[nodiscard]] double resumed_seconds() const { return resumed_seconds_; }
  [[nodiscard]] double backend_seconds() const { return backend_seconds_; }

 private:
  struct News;
  enum class Topic : std::uint8_t { kStart, kNews, kMigrants, kIslands };

  [[nodiscard]] u64 topic(Topic kind) const;
  [[nodiscard]] u32 first_of(u32 rank) const {
    return first_island(brief_.islands, rank, crew_.size());
  }

  /// Returns false if the journal has the whole search.
  bool start(const Individual& best);
  [[nodiscard]] News make_offspring();
  void look_through(const Population& offspring, News& news) const;
  [[nodiscard]] News pool_news(const News& own);
  void absorb(const News& news);
  void migrate();
  void halt(const News& news);
  void save_islands();
  void note_finished();

  Brief brief_;
  Processors& processors_;
  ThreadPool& pool_;
  Crew& crew_;
  Journal* journal_;

  std::deque<Evolution> islands_;  // This rank's.
  Standing standing_;
  bool has_unsaved_steps_ = false;
  Stopwatch clock_;
  double resumed_seconds_ = 0;
  double backend_seconds_ = 0;
};

}  // namespace fabevo
