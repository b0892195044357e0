// All that a search needs to go on. The order of the fields in each `transfer` is the checkpoint
// format: a change to one needs a new version there.
#pragma once

#include "host/ga/genetic_algorithm.hpp"
#include "host/support/serialization.hpp"

namespace fabevo {

/// The best individual found in each niche.
using Champions = std::map<i64, Individual>;

/// A generation that found a better plan.
struct Milestone {
  u32 generation;
  double seconds;  ///< Since the search began.
  Score score;
};

/// What the islands have achieved together.
struct Standing {
  u32 steps = 0;     ///< Whole generations, with the first.
  u32 stagnant = 0;  ///< Those since `best` last changed.
  u64 evaluations = 0;
  double seconds = 0;
  Individual best;
  Champions champions;
  std::vector<Milestone> milestones;

  [[nodiscard]] u32 generation() const { return greater(steps, 1U) - 1; }
};

struct SearchRecord {
  u64 signature = 0;  ///< Searches that share it give their genomes and scores the same meaning.
  bool finished = false;
  Standing standing;
  std::vector<Evolution::State> islands;  ///< None once it is finished.
  u32 population = 0;  ///< Of each island. Zero if the record is of version 1, which lacks it.
};

void transfer(auto& archive, Either<Score> auto& score) {
  archive(score.violation, score.high, score.low);
}

void transfer(auto& archive, Either<Individual> auto& individual) {
  archive(individual.genome, individual.score);
}

inline void transfer(Packer& packer, const Population& population) {
  packer(u64{population.size()});
  for (u32 i = 0; i < population.size(); ++i) packer(population.genome(i), population.score(i));
}

inline void transfer(Unpacker& unpacker, Population& population) {
  std::vector<Individual> members;
  unpacker(members);
  const std::size_t words = members.empty() ? 0 : members.front().genome.size();
  population = Population(static_cast<u32>(members.size()), static_cast<u32>(words));
  for (u32 i = 0; const Individual& member : members) {
    if (member.genome.size() != words) throw InputError("its genomes differ in length");
    population.assign(i++, member.genome, member.score);
  }
}

void transfer(auto& archive, Either<Evolution::State> auto& state) {
  archive(state.parents, state.best, state.leader, state.leader_age, state.steps);
}

void transfer(auto& archive, Either<Milestone> auto& milestone) {
  archive(milestone.generation, milestone.seconds, milestone.score);
}

void transfer(auto& archive, Either<Standing> auto& standing) {
  archive(standing.steps, standing.stagnant, standing.evaluations, standing.seconds, standing.best,
          standing.champions, standing.milestones);
}

void transfer(auto& archive, Either<SearchRecord> auto& record) {
  archive(record.signature, record.finished, record.standing, record.islands, record.population);
}

}  // namespace fabevo
