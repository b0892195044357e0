#include "host/run.hpp"

#include <fmt/core.h>

#include <numeric>

#include "fabevo/error.hpp"
#include "host/digest.hpp"
#include "host/memory.hpp"

namespace fabevo {

Campaign as_warm_up(Campaign campaign, u32 stagnant_generations, const Stop& stop) {
  constexpr double kShare = 0.2;
  campaign.usual_stop = any_of({campaign.usual_stop, after_stagnation(stagnant_generations)});
  campaign.stop = stop.share(kShare);
  campaign.warm_up = true;
  return campaign;
}

std::vector<int> Run::devices() const {
  const Backend backend = settings_.backend.backend;
  if (!settings_.every_gpu || settings_.islands == 1 || backend == Backend::kCpu ||
      backend == Backend::kReference) {
    return {settings_.backend.device};
  }
  std::vector<int> all(
      std::clamp<std::size_t>(cuda::find_devices().devices.size(), 1, settings_.islands));
  std::iota(all.begin(), all.end(), 0);
  return all;
}

Champions Run::evolve(Processors& processors, const Operators& operators, const Campaign& campaign,
                      Individual& best) {
  if (!effort_.failure.empty()) return {};
  const Stopwatch watch;
  search_start_ = resumed_seconds_ + clock_.seconds();
  const Stop stop = campaign.stop.value_or(stop_);
  const Recipe recipe = recipe_for(campaign);
  const auto report = [&](const Standing& now) {
    if (settings_.on_progress)
      settings_.on_progress(progress_at(campaign, {now.generation(), now.seconds, now.best.score}));
  };
  Crew alone;
  Archipelago islands(
      {.operators = operators,
       .recipe = recipe,
       .islands = settings_.islands,
       .seed = settings_.seed,
       .signature = digest_of({settings_.seed, campaign.aim, campaign.warm_up ? 1U : 0U,
                               recipe.population, operators.genome_words()}),
       .founders = campaign.founders,
       .niche = campaign.niche,
       .stop = stop,
       .done = stop_rule_for(campaign, stop),
       .on_generation = report,
       .warn = settings_.backend.warn},
      processors, pool_, crew_ != nullptr ? *crew_ : alone, journal_);
  try {
    islands.search(best);
  } catch (const BackendError& error) {
    effort_.failure = error.what();
  }
  best = islands.standing().best;
  effort_.backend = processors.backend();
  account_for(campaign, islands, watch.seconds());
  return islands.standing().champions;
}

void Run::account_for(const Campaign& campaign, const Archipelago& islands, double seconds) {
  const Standing& standing = islands.standing();
  for (const Milestone& milestone : standing.milestones) {
    if (milestone.score.feasible() && !campaign.side_search)
      effort_.history.push_back(progress_at(campaign, milestone));
  }
  effort_.generations += standing.generation();
  effort_.evaluations += standing.evaluations;
  effort_.backend_seconds += islands.backend_seconds();
  effort_.search_seconds += seconds;
  resumed_seconds_ += islands.resumed_seconds();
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
  if (!settings_.population && settings_.islands == 1) return;
  // Parents, offspring, survivors, founders, and the copy that `auto` keeps for a GPU failure.
  constexpr double kCopies = 5;
  constexpr double kCopiesToSave = 3;
  constexpr double kIndexBytes = 32;
  const u32 here = divide_up(settings_.islands, crew_ != nullptr ? crew_->size() : 1);
  const double copies =
      (kCopies * here) + (journal_ != nullptr ? kCopiesToSave * settings_.islands : 0);
  const u32 population = settings_.population.value_or(Recipe().population);
  const auto individual_bytes = static_cast<double>((genome_words * sizeof(Word)) + sizeof(Score));
  require_memory(population * ((copies * individual_bytes) + (kIndexBytes * here)),
                 settings_.islands == 1
                     ? fmt::format("--population {}", population)
                     : fmt::format("--islands {}, each of {}", settings_.islands, population));
}

StopRule Run::stop_rule_for(const Campaign& campaign, const Stop& stop) const {
  std::vector<StopRule> rules;
  if (campaign.meets_bound) rules.push_back(when_proven(campaign.meets_bound));
  if (settings_.generations && !campaign.warm_up) {
    rules.push_back(after_generations(campaign.generations.value_or(*settings_.generations)));
  } else if (campaign.warm_up || !stop.has_deadline()) {
    rules.push_back(campaign.usual_stop);
  }
  return any_of(std::move(rules));
}

Progress Run::progress_at(const Campaign& campaign, const Milestone& point) const {
  return {effort_.generations + point.generation, search_start_ + point.seconds,
          point.score.feasible() ? std::optional(campaign.objective(point.score)) : std::nullopt,
          campaign.bound, stop_.seconds_left()};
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
