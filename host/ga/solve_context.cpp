#include "host/ga/solve_context.hpp"

#include <fmt/core.h>

#include <bit>
#include <numeric>
#include <utility>

#include "fabevo/error.hpp"
#include "host/support/digest.hpp"
#include "host/support/memory.hpp"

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
  const Recipe recipe = recipe_for(campaign, population_for(processors, operators, campaign));
  const auto report = [&](const Standing& now) {
    note_idle_gpu(processors, recipe);
    if (settings_.on_progress)
      settings_.on_progress(progress_at(campaign, {now.generation(), now.seconds, now.best.score}));
  };
  Crew alone;
  Archipelago islands({.operators = operators,
                       .recipe = recipe,
                       .islands = settings_.islands,
                       .seed = settings_.seed,
                       .signature = signature_of(operators, campaign, recipe.population),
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

u64 Run::signature_of(const Operators& operators, const Campaign& campaign, u32 population) const {
  return digest_of({settings_.seed, campaign.aim, campaign.warm_up ? 1U : 0U, population,
                    operators.genome_words()});
}

u32 Run::population_for(const Processors& processors, const Operators& operators,
                        const Campaign& campaign) {
  std::optional<u32> population = saved_population(operators, campaign);
  if (!population) population = settings_.population ? settings_.population : effort_.population;
  if (!population) {
    population = settings_.fills ? filling_population(processors, operators, campaign)
                                 : campaign.recipe.population;
  }
  // Only rank 0 has the checkpoint, and the ranks' processors may differ.
  if (crew_ != nullptr)
    population = crew_->share(signature_of(operators, campaign, 0), *population).front();
  effort_.population = settings_.population.value_or(*population);
  return *population;
}

std::optional<u32> Run::saved_population(const Operators& operators,
                                         const Campaign& campaign) const {
  const SearchRecord* saved = journal_ != nullptr ? journal_->peek() : nullptr;
  if (saved == nullptr) return std::nullopt;
  const auto signs_it = [&](u32 population) {
    return signature_of(operators, campaign, population) == saved->signature;
  };
  // A record of version 1 shows its population only in its signature. That was the user's, or one
  // of the defaults of the time.
  constexpr u32 kLargestVersion1Default = 50;
  const u32 likely = saved->population != 0 ? saved->population : settings_.population.value_or(2);
  if (signs_it(likely)) return likely;
  for (u32 population = 2; population <= kLargestVersion1Default; ++population) {
    if (signs_it(population)) return population;
  }
  return std::nullopt;
}

u32 Run::filling_population(const Processors& processors, const Operators& operators,
                            const Campaign& campaign) const {
  // Width costs work (docs/performance.md), so there is one individual for each thread or warp, and
  // more only where the method's default is wider.
  constexpr double kMemoryShare = 0.25;
  const u32 narrow = campaign.recipe.population;
  const double fitting =
      kMemoryShare * memory_limit() / bytes_per_individual(operators.genome_words());
  const u32 most = greater(static_cast<u32>(lesser(fitting, 0x1p30)), narrow);
  const auto sample = [&](u32 size) { return sample_population(operators, lesser(size, most)); };
  const u32 width =
      processors.width({campaign.recipe.trials, narrow, sample, campaign.stop.value_or(stop_)});
  return lesser(round_up(narrow, width), most);
}

void Run::note_idle_gpu(const Processors& processors, const Recipe& recipe) {
  if (!settings_.on_idle_gpu || settings_.population || settings_.fills) return;
  const u32 width = processors.gpu_width(recipe.trials);
  if (2 * recipe.population > width) return;
  std::exchange(settings_.on_idle_gpu, nullptr)(
      fmt::format("a population of {} leaves the GPU mostly idle; pass --population fill to run {}",
                  recipe.population, width));
}

Recipe Run::recipe_for(const Campaign& campaign, u32 population) const {
  Recipe recipe = campaign.recipe;
  recipe.population = population;
  if (recipe.survival == Survival::kBest && recipe.trials &&
      population > campaign.recipe.population) {
    // A wide memetic search has time for few generations, so it needs strong selection: the parents
    // grow only with the logarithm of the width.
    const u32 narrow = campaign.recipe.population;
    recipe.survivors = narrow * static_cast<u32>(std::bit_width(population / narrow));
  }
  if (campaign.warm_up) return recipe;
  recipe.crossover = settings_.crossover.value_or(recipe.crossover);
  recipe.mutation = settings_.mutation.value_or(recipe.mutation);
  return recipe;
}

double Run::bytes_per_individual(u32 genome_words) const {
  // Parents, offspring, survivors, founders, and the copy that `auto` keeps for a GPU failure.
  constexpr double kCopies = 5;
  constexpr double kCopiesToSave = 3;
  constexpr double kIndexBytes = 32;
  const u32 here = divide_up(settings_.islands, crew_ != nullptr ? crew_->size() : 1);
  const double copies =
      (kCopies * here) + (journal_ != nullptr ? kCopiesToSave * settings_.islands : 0);
  const auto bytes = static_cast<double>((genome_words * sizeof(Word)) + sizeof(Score));
  return (copies * bytes) + (kIndexBytes * here);
}

void Run::require_population_fits(u32 genome_words) const {
  if (!settings_.population && settings_.islands == 1) return;
  const u32 population = settings_.population.value_or(Recipe().population);
  require_memory(population * bytes_per_individual(genome_words),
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
