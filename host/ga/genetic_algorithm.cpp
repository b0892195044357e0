#include "host/ga/genetic_algorithm.hpp"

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
      state_{Population(recipe.parents(), operators.genome_words())},
      offspring_(recipe.population, operators.genome_words()),
      scratch_(pool.size(), std::vector<u32>(operators.scratch_words())),
      survivors_(pool) {}

bool Evolution::starts_afresh() const {
  return state_.steps == 0 ||
         (recipe_.restart_after && state_.leader_age >= *recipe_.restart_after);
}

void Evolution::breed(const Stop& stop) { starts_afresh() ? create(stop) : mate(stop); }

template <class Fill>
void Evolution::fill_offspring(const Stop& stop, Fill fill) {
  const u32 grain = grain_for(offspring_);
  pool_.for_ranges(offspring_.size(), grain, [&](u32 begin, u32 end, u32 thread) {
    for (u32 i = begin; i < end; ++i) {
      // Those passed over keep an earlier genome, and will not be scored.
      if ((i - begin) % grain == 0 && stop.requested()) return;
      Random random(seed_, Purpose::kBreed, state_.steps, i);
      fill(i, offspring_.genome(i), Breeding{random, scratch_[thread]});
    }
  });
}

void Evolution::create(const Stop& stop) {
  fill_offspring(stop, [&](u32 i, std::span<Word> genome, const Breeding& breeding) {
    if (state_.steps == 0 && i < founders_.size()) {
      std::ranges::copy(founders_[i], genome.begin());
    } else {
      operators_.create(genome, breeding);
    }
  });
}

void Evolution::mate(const Stop& stop) {
  const Population& parents = state_.parents;
  const bool by_wheel = recipe_.mating == Mating::kRoulette;
  if (by_wheel) wheel_.set({&parents}, operators_);
  fill_offspring(stop, [&](u32 /*i*/, std::span<Word> child, const Breeding& breeding) {
    Random& random = breeding.random;
    const auto draw_parent = [&] {
      return parents.genome(by_wheel ? wheel_.spin(random) : tournament(parents, random));
    };
    std::ranges::copy(draw_parent(), child.begin());
    if (random.chance(recipe_.crossover)) operators_.cross(child, draw_parent(), breeding);
    operators_.mutate(child, recipe_.mutation, breeding);
  });
}

void Evolution::score(const Stop& stop) {
  if (stop.requested()) {
    for (u32 i = 0; i < offspring_.size(); ++i) offspring_.score(i) = Score::unscored();
  } else if (recipe_.trials) {
    const u32 trials = *recipe_.trials << lesser(state_.steps, recipe_.doublings);
    evaluator_.improve(offspring_, {seed_, state_.steps, trials}, stop);
  } else {
    evaluator_.evaluate(offspring_, stop);
  }
}

void Evolution::select() {
  const u32 best = best_of(offspring_);
  state_.best.take_if_better(offspring_.genome(best), offspring_.score(best));
  if (!starts_afresh()) {
    select_survivors(state_.parents);
  } else if (state_.parents.size() == offspring_.size()) {
    std::swap(state_.parents, offspring_);
  } else {
    select_survivors({});
  }
  if (starts_afresh()) state_.leader = Score::unscored();
  track_leader();
  ++state_.steps;
  // A stale population that never matched the best of earlier ones first gets that as a mate.
  if (starts_afresh() && state_.best.score < state_.leader) {
    state_.parents.assign(state_.parents.size() - 1, state_.best.genome, state_.best.score);
    track_leader();
  }
}

void Evolution::select_survivors(const Population& parents) {
  Random random(seed_, Purpose::kSurvive, state_.steps);
  const auto picked = survivors_.pick(parents, offspring_, recipe_, operators_, random);
  const u32 size = parents.size();
  if (recipe_.survival == Survival::kOffspring) {
    // Offspring keep their places, so only the elites need copying.
    for (u32 i = 0; i < size; ++i) {
      const u32 pick = picked[i];
      if (pick < size) offspring_.assign(i, parents.genome(pick), parents.score(pick));
    }
    std::swap(state_.parents, offspring_);
    return;
  }
  const bool in_place = recipe_.keeps_better_half() && size == offspring_.size();
  if (!in_place && next_.size() != recipe_.parents())
    next_ = Population(recipe_.parents(), offspring_.genome_words());
  Population& to = in_place ? state_.parents : next_;
  pool_.for_each(to.size(), grain_for(to), [&](u32 i) {
    const Population& from = picked[i] < size ? parents : offspring_;
    const u32 pick = picked[i] - (picked[i] < size ? 0 : size);
    if (&from != &to) to.assign(i, from.genome(pick), from.score(pick));
  });
  if (!in_place) std::swap(state_.parents, next_);
}

void Evolution::track_leader() {
  const Score& best = state_.parents.score(best_of(state_.parents));
  state_.leader_age = best < state_.leader ? 0 : state_.leader_age + 1;
  state_.leader = lesser(state_.leader, best);
}

Individual Evolution::fittest() const {
  const u32 best = best_of(state_.parents);
  const auto genome = state_.parents.genome(best);
  return {{genome.begin(), genome.end()}, state_.parents.score(best)};
}

void Evolution::welcome(const Individual& migrant) {
  Population& members = state_.parents;
  u32 worst = 0;
  for (u32 i = 0; i < members.size(); ++i) {
    if (std::ranges::equal(members.genome(i), migrant.genome)) return;
    if (members.score(worst) < members.score(i)) worst = i;
  }
  if (members.score(worst) < migrant.score) return;
  members.assign(worst, migrant.genome, migrant.score);
  state_.best.take_if_better(migrant.genome, migrant.score);
  if (migrant.score < state_.leader) track_leader();
}

}  // namespace fabevo
