#include "host/run.hpp"

#include <fmt/core.h>

#include "fabevo/error.hpp"
#include "host/memory.hpp"

namespace fabevo {

Campaign as_warm_up(Campaign campaign, u32 stagnant_generations, const Stop& stop) {
  constexpr double kShare = 0.2;
  campaign.usual_stop = any_of({campaign.usual_stop, after_stagnation(stagnant_generations)});
  campaign.stop = stop.share(kShare);
  campaign.warm_up = true;
  return campaign;
}

void Run::evolve(Evaluator& evaluator, const Operators& operators, const Campaign& campaign,
                 Individual& best) {
  if (!effort_.failure.empty()) return;
  const Stopwatch watch;
  const Stop stop = campaign.stop.value_or(stop_);
  const StopRule done = stop_rule_for(campaign, stop);
  Evolution evolution(operators, recipe_for(campaign), evaluator, pool_, settings_.seed,
                      campaign.founders);
  SearchState state{0, 0, best.score};
  try {
    do {
      evolution.step(stop);
      const bool improved = best.take_if_better(evolution.best().genome, evolution.best().score);
      const u32 generation = evolution.steps() - 1;
      state = {generation, improved || generation == 0 ? 0 : state.stagnant + 1, best.score};
      report(campaign, state);
    } while (!done(state));
  } catch (const BackendError& error) {
    effort_.failure = error.what();
  }
  effort_.backend = evaluator.backend();
  effort_.generations += state.generation;
  effort_.evaluations += evolution.evaluations();
  effort_.backend_seconds += evolution.backend_seconds();
  effort_.search_seconds += watch.seconds();
}

Recipe Run::recipe_for(const Campaign& campaign) const {
  Recipe recipe = campaign.recipe;
  if (campaign.warm_up) return recipe;
  recipe.population = settings_.population.value_or(recipe.population);
  recipe.crossover = settings_.crossover.value_or(recipe.crossover);
  recipe.mutation = settings_.mutation.value_or(recipe.mutation);
  return recipe;
}

void Run::require_population_fits(u32 genome_words) const {
  if (!settings_.population) return;
  // Parents, offspring, survivors, founders, and the copy that `auto` keeps for a GPU failure.
  constexpr double kCopies = 5;
  constexpr double kIndexBytes = 32;
  const auto individual_bytes = static_cast<double>((genome_words * sizeof(Word)) + sizeof(Score));
  require_memory(*settings_.population * ((kCopies * individual_bytes) + kIndexBytes),
                 fmt::format("--population {}", *settings_.population));
}

StopRule Run::stop_rule_for(const Campaign& campaign, const Stop& stop) const {
  std::vector<StopRule> rules{on_request(stop)};
  if (campaign.meets_bound) rules.push_back(when_proven(campaign.meets_bound));
  if (settings_.generations && !campaign.warm_up) {
    rules.push_back(after_generations(campaign.generations.value_or(*settings_.generations)));
  } else if (campaign.warm_up || !stop.has_deadline()) {
    rules.push_back(campaign.usual_stop);
  }
  return any_of(std::move(rules));
}

void Run::report(const Campaign& campaign, const SearchState& state) {
  Progress progress{effort_.generations + state.generation, clock_.seconds(), std::nullopt,
                    campaign.bound, stop_.seconds_left()};
  if (state.best.feasible()) {
    progress.objective = campaign.objective(state.best);
    if (state.stagnant == 0 && !campaign.side_search) effort_.history.push_back(progress);
  }
  if (settings_.on_progress) settings_.on_progress(progress);
}

Score score_one(Evaluator& evaluator, const Genome& genome) {
  Population one(1, static_cast<u32>(genome.size()));
  one.assign(0, genome, Score::unscored());
  evaluator.evaluate(one, Stop());
  return one.score(0);
}

void confirm_score(const Score& searched, const Score& reference) {
  if (searched == reference) return;
  throw Error(fmt::format(
      "the search scored its plan ({}, {}, {}), but the reference scores it ({}, {}, {}): this is "
      "a fault in fabevo or in the hardware",
      searched.violation, searched.high, searched.low, reference.violation, reference.high,
      reference.low));
}

}  // namespace fabevo
