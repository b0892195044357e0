// What a checkpoint holds of one search. The order of the fields in each `serialize` is the
// checkpoint format: a change to one needs a new version in src/app/checkpoint.cpp.
#pragma once

#include <algorithm>
#include <cmath>

#include "host/ga/genetic_algorithm.hpp"
#include "host/support/serialization.hpp"

namespace fabevo {

/// The best individual found in each niche.
using EliteArchive = std::map<i64, Individual>;

/// A generation that found a better plan.
struct IncumbentUpdate {
  u32 generation;
  double seconds;  ///< Since the search began.
  Score score;
};

/// What one search has achieved on all its islands.
struct SearchProgress {
  u32 steps = 0;     ///< Generations completed, counting the initial population.
  u32 stagnant = 0;  ///< Generations since `best` last changed.
  u64 evaluations = 0;
  double seconds = 0;
  Individual best;
  EliteArchive elite_archive{};
  std::vector<IncumbentUpdate> incumbent_updates{};

  [[nodiscard]] u32 generation() const { return std::max(steps, 1U) - 1; }
};

/// All that a search needs in order to resume.
struct SearchRecord {
  /// Searches with the same signature give their genomes and scores the same meaning.
  u64 signature = 0;
  bool finished = false;
  SearchProgress progress{};
  std::vector<GeneticAlgorithm::State> islands{};  ///< Empty once the search is finished.
  u32 population = 0;  ///< Of each island. Zero if the record is of version 1, which lacks it.
  /// Of CheckpointedPhases only: no plan costs less. Version 1 lacks these two as well.
  double bound = -HUGE_VAL;
  bool optimal = false;
};

void serialize(auto& archive, MaybeConst<Score> auto& score) {
  archive(score.violation, score.primary, score.secondary);
}

void serialize(auto& archive, MaybeConst<Individual> auto& individual) {
  archive(individual.genome, individual.score);
}

inline void serialize(BinaryWriter& writer, const Population& population) {
  writer(u64{population.size()});
  for (u32 i = 0; i < population.size(); ++i) writer(population.genome(i), population.score(i));
}

inline void serialize(BinaryReader& reader, Population& population) {
  std::vector<Individual> members;
  reader(members);
  const std::size_t words = members.empty() ? 0 : members.front().genome.size();
  population = Population(static_cast<u32>(members.size()), static_cast<u32>(words));
  for (u32 i = 0; const Individual& member : members) {
    if (member.genome.size() != words) throw InputError("its genomes differ in length");
    population.assign(i++, member.genome, member.score);
  }
}

void serialize(auto& archive, MaybeConst<GeneticAlgorithm::State> auto& state) {
  archive(state.parents, state.best, state.best_since_restart, state.stagnation, state.steps);
}

void serialize(auto& archive, MaybeConst<IncumbentUpdate> auto& update) {
  archive(update.generation, update.seconds, update.score);
}

void serialize(auto& archive, MaybeConst<SearchProgress> auto& progress) {
  archive(progress.steps, progress.stagnant, progress.evaluations, progress.seconds, progress.best,
          progress.elite_archive, progress.incumbent_updates);
}

void serialize(auto& archive, MaybeConst<SearchRecord> auto& record) {
  archive(record.signature, record.finished, record.progress, record.islands, record.population,
          record.bound, record.optimal);
}

}  // namespace fabevo
