#include "host/ga/solve_context.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <numeric>
#include <utility>

#include "fabevo/error.hpp"
#include "host/support/digest.hpp"
#include "host/support/memory.hpp"

namespace fabevo {

SearchSpec as_warm_up(SearchSpec spec, u32 stagnant_generations, const StopToken& stop) {
  constexpr double kShare = 0.2;
  spec.default_stop_rule = any_of({spec.default_stop_rule, after_stagnation(stagnant_generations)});
  spec.stop = stop.slice(kShare);
  spec.warm_up = true;
  return spec;
}

std::vector<int> SolveContext::devices() const {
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

EliteArchive SolveContext::evolve(EvaluatorPool& evaluators, const Operators& operators,
                                  const SearchSpec& spec, Individual& best) {
  if (!stats_.failure.empty()) return {};
  const Stopwatch watch;
  search_start_ = resumed_seconds_ + clock_.seconds();
  const StopToken stop = spec.stop.value_or(stop_);
  const GaParams params = params_for(spec, population_for(evaluators, operators, spec));
  const auto report = [&](const SearchProgress& now) {
    note_idle_gpu(evaluators, params);
    if (settings_.on_progress)
      settings_.on_progress(progress_at(spec, {now.generation(), now.seconds, now.best.score}));
  };
  Communicator alone;
  Archipelago islands({.operators = operators,
                       .params = params,
                       .islands = settings_.islands,
                       .seed = settings_.seed,
                       .signature = signature_of(operators, spec, params.population_size),
                       .initial_genomes = spec.initial_genomes,
                       .niche = spec.niche,
                       .stop = stop,
                       .done = stop_rule_for(spec, stop),
                       .on_generation = report,
                       .warn = settings_.backend.warn},
                      evaluators, pool_, comm_ != nullptr ? *comm_ : alone, checkpoints_);
  try {
    islands.search(best);
  } catch (const BackendError& error) {
    stats_.failure = error.what();
  }
  best = islands.progress().best;
  stats_.backend = evaluators.backend();
  account_for(spec, islands, watch.seconds());
  return islands.progress().elite_archive;
}

void SolveContext::account_for(const SearchSpec& spec, const Archipelago& islands, double seconds) {
  const SearchProgress& progress = islands.progress();
  for (const IncumbentUpdate& update : progress.incumbent_updates) {
    if (update.score.feasible() && !spec.exclude_from_history)
      stats_.history.push_back(progress_at(spec, update));
  }
  stats_.generations += progress.generation();
  stats_.evaluations += progress.evaluations;
  stats_.backend_seconds += islands.backend_seconds();
  stats_.search_seconds += seconds;
  resumed_seconds_ += islands.resumed_seconds();
}

u64 SolveContext::signature_of(const Operators& operators, const SearchSpec& spec,
                               u32 population) const {
  return digest_of({settings_.seed, spec.objective_digest, spec.warm_up ? 1U : 0U, population,
                    operators.genome_words()});
}

u32 SolveContext::population_for(const EvaluatorPool& evaluators, const Operators& operators,
                                 const SearchSpec& spec) {
  std::optional<u32> population = saved_population(operators, spec);
  if (!population) population = settings_.population ? settings_.population : stats_.population;
  if (!population) {
    population = settings_.fills ? filling_population(evaluators, operators, spec)
                                 : spec.params.population_size;
  }
  // Only rank 0 has the checkpoint, and the ranks' processors may differ.
  if (comm_ != nullptr)
    population = comm_->all_gather(signature_of(operators, spec, 0), *population).front();
  stats_.population = settings_.population.value_or(*population);
  return *population;
}

std::optional<u32> SolveContext::saved_population(const Operators& operators,
                                                  const SearchSpec& spec) const {
  const SearchRecord* saved = checkpoints_ != nullptr ? checkpoints_->peek() : nullptr;
  if (saved == nullptr) return std::nullopt;
  const auto signs_it = [&](u32 population) {
    return signature_of(operators, spec, population) == saved->signature;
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

u32 SolveContext::filling_population(const EvaluatorPool& evaluators, const Operators& operators,
                                     const SearchSpec& spec) const {
  // Width costs work (docs/performance.md), so there is one individual for each thread or warp, and
  // more only where the method's default is wider.
  constexpr double kMemoryShare = 0.25;
  const u32 narrow = spec.params.population_size;
  const double fitting =
      kMemoryShare * memory_limit() / bytes_per_individual(operators.genome_words());
  const u32 most = std::max(static_cast<u32>(std::min(fitting, 0x1p30)), narrow);
  const auto sample = [&](u32 size) { return sample_population(operators, std::min(size, most)); };
  const u32 width = evaluators.width(
      {spec.params.local_search_trials, narrow, sample, spec.stop.value_or(stop_)});
  return std::min(round_up(narrow, width), most);
}

void SolveContext::note_idle_gpu(const EvaluatorPool& evaluators, const GaParams& params) {
  if (!settings_.on_idle_gpu || settings_.population || settings_.fills) return;
  const u32 width = evaluators.gpu_width(params.local_search_trials);
  if (2 * params.population_size > width) return;
  std::exchange(settings_.on_idle_gpu, nullptr)(
      fmt::format("a population of {} leaves the GPU mostly idle; pass --population fill to run {}",
                  params.population_size, width));
}

GaParams SolveContext::params_for(const SearchSpec& spec, u32 population) const {
  GaParams params = spec.params;
  params.population_size = population;
  if (params.replacement == Replacement::kMuPlusLambda && params.local_search_trials &&
      population > spec.params.population_size) {
    // A wide memetic search has time for few generations, so it needs strong selection: the parents
    // grow only with the logarithm of the width.
    const u32 narrow = spec.params.population_size;
    params.survivors = narrow * static_cast<u32>(std::bit_width(population / narrow));
  }
  if (spec.warm_up) return params;
  params.crossover_rate = settings_.crossover.value_or(params.crossover_rate);
  params.mutation_rate = settings_.mutation.value_or(params.mutation_rate);
  return params;
}

double SolveContext::bytes_per_individual(u32 genome_words) const {
  // Parents, offspring, survivors, founders, and the copy that `auto` keeps for a GPU failure.
  constexpr double kCopies = 5;
  constexpr double kCopiesToSave = 3;
  constexpr double kIndexBytes = 32;
  const u32 here = divide_up(settings_.islands, comm_ != nullptr ? comm_->size() : 1);
  const double copies =
      (kCopies * here) + (checkpoints_ != nullptr ? kCopiesToSave * settings_.islands : 0);
  const auto bytes = static_cast<double>((genome_words * sizeof(Word)) + sizeof(Score));
  return (copies * bytes) + (kIndexBytes * here);
}

void SolveContext::require_population_fits(u32 genome_words) const {
  if (!settings_.population && settings_.islands == 1) return;
  const u32 population = settings_.population.value_or(GaParams().population_size);
  require_memory(population * bytes_per_individual(genome_words),
                 settings_.islands == 1
                     ? fmt::format("--population {}", population)
                     : fmt::format("--islands {}, each of {}", settings_.islands, population));
}

StopRule SolveContext::stop_rule_for(const SearchSpec& spec, const StopToken& stop) const {
  std::vector<StopRule> rules;
  if (spec.meets_bound) rules.push_back(when_proven(spec.meets_bound));
  if (settings_.generations && !spec.warm_up) {
    rules.push_back(after_generations(spec.generations.value_or(*settings_.generations)));
  } else if (spec.warm_up || !stop.has_deadline()) {
    rules.push_back(spec.default_stop_rule);
  }
  return any_of(std::move(rules));
}

Progress SolveContext::progress_at(const SearchSpec& spec, const IncumbentUpdate& point) const {
  return {stats_.generations + point.generation, search_start_ + point.seconds,
          point.score.feasible() ? std::optional(spec.objective(point.score)) : std::nullopt,
          spec.bound, stop_.seconds_left()};
}

Score score_one(Evaluator& evaluator, const Genome& genome) {
  Population one(1, static_cast<u32>(genome.size()));
  one.assign(0, genome, Score::unscored());
  evaluator.evaluate(one, StopToken());
  return one.score(0);
}

void confirm_score(const Score& searched, const Score& reference) {
  if (searched == reference) return;
  throw Error(fmt::format(
      "the search scored its plan ({}, {}, {}), but the reference scores it ({}, {}, {}): this is "
      "a fault in fabevo or in the hardware",
      searched.violation, searched.primary, searched.secondary, reference.violation,
      reference.primary, reference.secondary));
}

}  // namespace fabevo
