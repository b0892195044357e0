#include "host/ga/genetic_algorithm.hpp"

#include <algorithm>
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

GeneticAlgorithm::GeneticAlgorithm(const Operators& operators, const GaParams& params,
                                   Evaluator& evaluator, ThreadPool& pool, u64 seed,
                                   std::span<const Genome> initial_genomes)
    : operators_(operators),
      params_(params),
      evaluator_(evaluator),
      pool_(pool),
      seed_(seed),
      initial_genomes_(initial_genomes),
      state_{Population(params.parents(), operators.genome_words())},
      offspring_(params.population_size, operators.genome_words()),
      scratch_(pool.size(), std::vector<u32>(operators.scratch_words())),
      survivors_(pool) {}

bool GeneticAlgorithm::should_restart() const {
  return state_.steps == 0 ||
         (params_.restart_after && state_.stagnation >= *params_.restart_after);
}

void GeneticAlgorithm::select_and_breed(const StopToken& stop) {
  if (should_restart()) return create(stop);
  mate(stop);
}

template <class Fill>
void GeneticAlgorithm::fill_offspring(const StopToken& stop, Fill fill) {
  const u32 grain = grain_for(offspring_);
  pool_.for_ranges(offspring_.size(), grain, [&](u32 begin, u32 end, u32 thread) {
    for (u32 i = begin; i < end; ++i) {
      // Offspring that a stop skips keep an earlier genome, and will not be scored.
      if ((i - begin) % grain == 0 && stop.requested()) return;
      Random random(seed_, RngStream::kBreed, state_.steps, i);
      fill(i, offspring_.genome(i), OperatorContext{random, scratch_[thread]});
    }
  });
}

void GeneticAlgorithm::create(const StopToken& stop) {
  fill_offspring(stop, [&](u32 i, std::span<Word> genome, const OperatorContext& context) {
    if (state_.steps == 0 && i < initial_genomes_.size()) {
      std::ranges::copy(initial_genomes_[i], genome.begin());
    } else {
      operators_.create(genome, context);
    }
  });
}

void GeneticAlgorithm::mate(const StopToken& stop) {
  const Population& parents = state_.parents;
  const bool by_wheel = params_.parent_selection == ParentSelection::kRoulette;
  if (by_wheel) wheel_.set({&parents}, operators_);
  fill_offspring(stop, [&](u32 /*i*/, std::span<Word> child, const OperatorContext& context) {
    Random& random = context.random;
    const auto draw_parent = [&] {
      return parents.genome(by_wheel ? wheel_.spin(random) : tournament(parents, random));
    };
    std::ranges::copy(draw_parent(), child.begin());
    if (random.chance(params_.crossover_rate)) operators_.cross(child, draw_parent(), context);
    operators_.mutate(child, params_.mutation_rate, context);
  });
}

void GeneticAlgorithm::improve_and_evaluate(const StopToken& stop) {
  if (stop.requested()) {
    for (u32 i = 0; i < offspring_.size(); ++i) offspring_.score(i) = Score::unscored();
  } else if (params_.local_search_trials) {
    const u32 trials = *params_.local_search_trials
                       << std::min(state_.steps, params_.trial_doublings);
    evaluator_.improve(offspring_, {seed_, state_.steps, trials}, stop);
  } else {
    evaluator_.evaluate(offspring_, stop);
  }
}

void GeneticAlgorithm::replace() {
  const u32 best = best_of(offspring_);
  state_.best.take_if_better(offspring_.genome(best), offspring_.score(best));
  if (!should_restart()) {
    select_survivors(state_.parents);
  } else if (state_.parents.size() == offspring_.size()) {
    std::swap(state_.parents, offspring_);
  } else {
    select_survivors({});
  }
  if (should_restart()) state_.best_since_restart = Score::unscored();
  track_stagnation();
  ++state_.steps;
  // Before a stagnant population restarts, it gets the best individual of earlier restarts as a
  // mate, if that is better than its own.
  if (should_restart() && state_.best.score < state_.best_since_restart) {
    state_.parents.assign(state_.parents.size() - 1, state_.best.genome, state_.best.score);
    track_stagnation();
  }
}

void GeneticAlgorithm::select_survivors(const Population& parents) {
  Random random(seed_, RngStream::kSurvive, state_.steps);
  const auto picked = survivors_.pick(parents, offspring_, params_, operators_, random);
  const u32 size = parents.size();
  if (params_.replacement == Replacement::kGenerational) {
    // Offspring keep their places, so only the elites need copying.
    for (u32 i = 0; i < size; ++i) {
      const u32 pick = picked[i];
      if (pick < size) offspring_.assign(i, parents.genome(pick), parents.score(pick));
    }
    std::swap(state_.parents, offspring_);
    return;
  }
  const bool in_place = params_.keeps_better_half() && size == offspring_.size();
  if (!in_place && next_.size() != params_.parents())
    next_ = Population(params_.parents(), offspring_.genome_words());
  Population& to = in_place ? state_.parents : next_;
  pool_.for_each(to.size(), grain_for(to), [&](u32 i) {
    const Population& from = picked[i] < size ? parents : offspring_;
    const u32 pick = picked[i] - (picked[i] < size ? 0 : size);
    if (&from != &to) to.assign(i, from.genome(pick), from.score(pick));
  });
  if (!in_place) std::swap(state_.parents, next_);
}

void GeneticAlgorithm::track_stagnation() {
  const Score& best = state_.parents.score(best_of(state_.parents));
  state_.stagnation = best < state_.best_since_restart ? 0 : state_.stagnation + 1;
  state_.best_since_restart = std::min(state_.best_since_restart, best);
}

Individual GeneticAlgorithm::fittest() const {
  const u32 best = best_of(state_.parents);
  const auto genome = state_.parents.genome(best);
  return {{genome.begin(), genome.end()}, state_.parents.score(best)};
}

void GeneticAlgorithm::accept_migrant(const Individual& migrant) {
  Population& members = state_.parents;
  u32 worst = 0;
  for (u32 i = 0; i < members.size(); ++i) {
    if (std::ranges::equal(members.genome(i), migrant.genome)) return;
    if (members.score(worst) < members.score(i)) worst = i;
  }
  if (members.score(worst) < migrant.score) return;
  members.assign(worst, migrant.genome, migrant.score);
  state_.best.take_if_better(migrant.genome, migrant.score);
  if (migrant.score < state_.best_since_restart) track_stagnation();
}

}  // namespace fabevo
