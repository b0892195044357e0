#include "host/engine/evolution.hpp"

#include <utility>

namespace fabevo {
namespace {

/// How many individuals make a task that is worth handing to another thread.
u32 grain_for(const Population& population) {
  constexpr u32 kWordsPerTask = 4096;
  constexpr u32 kOverheadWords = 32;
  return divide_up(kWordsPerTask, population.genome_words() + kOverheadWords);
}

}  // namespace

Evolution::Evolution(const Operators& operators, const Recipe& recipe, Evaluator& evaluator,
                     ThreadPool& pool, u64 seed, std::span<const Genome> founders)
    : operators_(operators),
      recipe_(recipe),
      evaluator_(evaluator),
      pool_(pool),
      seed_(seed),
      founders_(founders),
      parents_(recipe.population, operators.genome_words()),
      offspring_(parents_),
      next_(parents_),
      scratch_(pool.size(), std::vector<u32>(operators.scratch_words())) {}

void Evolution::step(const Stop& stop) {
  // A stale population that never matched the best of earlier ones first gets that as a mate.
  if (is_stale() && best_.score < leader_) {
    parents_.assign(parents_.size() - 1, best_.genome, best_.score);
    track_leader();
  }
  if (steps_ == 0 || is_stale()) {
    create(stop);
    score_offspring(stop);
    std::swap(parents_, offspring_);
    leader_ = Score::unscored();
  } else {
    breed(stop);
    score_offspring(stop);
    select_survivors();
  }
  track_leader();
  ++steps_;
}

bool Evolution::is_stale() const {
  return recipe_.restart_after && leader_age_ >= *recipe_.restart_after;
}

template <class Fill>
void Evolution::fill_offspring(const Stop& stop, Fill fill) {
  const u32 grain = grain_for(offspring_);
  pool_.for_ranges(offspring_.size(), grain, [&](u32 begin, u32 end, u32 thread) {
    for (u32 i = begin; i < end; ++i) {
      // Those passed over keep an earlier genome, and the back end will not score them.
      if ((i - begin) % grain == 0 && stop.requested()) return;
      Random random(seed_, Purpose::kBreed, steps_, i);
      fill(i, offspring_.genome(i), Breeding{random, scratch_[thread]});
    }
  });
}

void Evolution::create(const Stop& stop) {
  fill_offspring(stop, [&](u32 i, std::span<Word> genome, const Breeding& breeding) {
    if (steps_ == 0 && i < founders_.size()) {
      std::ranges::copy(founders_[i], genome.begin());
    } else {
      operators_.create(genome, breeding);
    }
  });
}

void Evolution::breed(const Stop& stop) {
  const bool by_wheel = recipe_.mating == Mating::kRoulette;
  if (by_wheel) wheel_.set({&parents_}, operators_);
  fill_offspring(stop, [&](u32 /*i*/, std::span<Word> child, const Breeding& breeding) {
    Random& random = breeding.random;
    const auto draw_parent = [&] {
      return parents_.genome(by_wheel ? wheel_.spin(random) : tournament(parents_, random));
    };
    std::ranges::copy(draw_parent(), child.begin());
    if (random.chance(recipe_.crossover)) operators_.cross(child, draw_parent(), breeding);
    operators_.mutate(child, recipe_.mutation, breeding);
  });
}

void Evolution::score_offspring(const Stop& stop) {
  const Stopwatch watch;
  if (recipe_.trials) {
    evaluator_.improve(offspring_,
                       {seed_, steps_, *recipe_.trials << lesser(steps_, recipe_.doublings)}, stop);
  } else {
    evaluator_.evaluate(offspring_, stop);
  }
  backend_seconds_ += watch.seconds();
  for (u32 i = 0; i < offspring_.size(); ++i) {
    evaluations_ += offspring_.score(i) == Score::unscored() ? 0 : 1;
  }
  const u32 best = best_of(offspring_);
  best_.take_if_better(offspring_.genome(best), offspring_.score(best));
}

void Evolution::select_survivors() {
  Random random(seed_, Purpose::kSurvive, steps_);
  const auto picked = survivors_.pick(parents_, offspring_, recipe_, operators_, random);
  const u32 size = parents_.size();
  if (recipe_.survival == Survival::kOffspring) {
    // Offspring keep their places, so only the elites need copying.
    for (u32 i = 0; i < size; ++i) {
      const u32 pick = picked[i];
      if (pick < size) offspring_.assign(i, parents_.genome(pick), parents_.score(pick));
    }
    std::swap(parents_, offspring_);
    return;
  }
  const bool in_place = recipe_.survival == Survival::kBest && recipe_.min_distance == 0;
  Population& to = in_place ? parents_ : next_;
  pool_.for_each(size, grain_for(to), [&](u32 i) {
    const Population& from = picked[i] < size ? parents_ : offspring_;
    const u32 pick = picked[i] - (picked[i] < size ? 0 : size);
    if (&from != &to) to.assign(i, from.genome(pick), from.score(pick));
  });
  if (!in_place) std::swap(parents_, next_);
}

void Evolution::track_leader() {
  const Score& best = parents_.score(best_of(parents_));
  leader_age_ = best < leader_ ? 0 : leader_age_ + 1;
  leader_ = lesser(leader_, best);
}

}  // namespace fabevo
