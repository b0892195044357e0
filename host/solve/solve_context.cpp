#include "host/solve/solve_context.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <numeric>
#include <utility>

#include "fabevo/error.hpp"
#include "host/support/memory.hpp"

namespace fabevo {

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
                                  const GaParams& defaults, const SearchSpec& spec,
                                  Individual& best) {
  if (!stats_.failure.empty()) return {};
  const Stopwatch watch;
  const BackendUse before = meter_.use();
  search_start_ = resumed_seconds_ + clock_.seconds();
  const GaParams params =
      params_for(defaults, spec, population_for(evaluators, operators, defaults, spec));
  const auto on_generation = [&](const SearchProgress& now) {
    note_idle_gpu(evaluators, params);
    if (settings_.on_progress)
      settings_.on_progress(progress_at(spec, now.generation(), now.seconds, now.best.score));
  };
  Communicator alone;
  Archipelago islands(settings_, params, spec, operators,
                      {evaluators, pool_, comm_ != nullptr ? *comm_ : alone, checkpoints_,
                       spec.stop.value_or(stop_)});
  try {
    islands.run(best, on_generation);
  } catch (const BackendError& error) {
    stats_.failure = error.what();
  }
  best = islands.progress().best;
  stats_.backend = evaluators.backend();
  account_for(spec, islands.progress(),
              {watch.seconds(), meter_.use(before).seconds, islands.resumed_seconds()});
  return islands.progress().elite_archive;
}

BoundedPlan SolveContext::bound(EvaluatorPool& evaluators, const Operators& operators,
                                const GaParams& defaults, const SearchSpec& spec,
                                const Individual& incumbent,
                                const std::function<void(BoundingPhase&)>& work) {
  if (!stats_.failure.empty()) return {incumbent};
  const Stopwatch watch;
  const BackendUse before = meter_.use();
  search_start_ = resumed_seconds_ + clock_.seconds();
  const u32 population = population_for(evaluators, operators, defaults, spec);
  SearchSpec side_search;
  side_search.warm_up = true;
  const auto on_progress = [&](const SearchProgress& now) {
    if (settings_.on_progress)
      settings_.on_progress(progress_at(spec, 0, now.seconds, now.best.score));
  };
  Communicator alone;
  BoundingPhase phase(
      settings_, params_for(defaults, side_search, population),
      bounding_signature(search_signature(settings_.seed, operators, spec, population)),
      {evaluators, pool_, comm_ != nullptr ? *comm_ : alone, checkpoints_,
       spec.stop.value_or(stop_)},
      on_progress);
  stats_.failure = phase.run(incumbent, work);
  const SearchRecord& record = phase.record();
  account_for(spec, record.progress,
              {watch.seconds(), meter_.use(before).seconds, phase.resumed_seconds()});
  return {record.progress.best, record.bound, record.optimal};
}

void SolveContext::warm_up(EvaluatorPool& evaluators, const Operators& operators, GaParams defaults,
                           SearchSpec spec, u32 max_stagnation, Individual& best) {
  constexpr double kTimeShare = 0.2;
  defaults.max_stagnation = std::min(defaults.max_stagnation.value_or(kNone), max_stagnation);
  spec.stop = stop_.slice(kTimeShare);
  spec.warm_up = true;
  evolve(evaluators, operators, defaults, spec, best);
}

void SolveContext::account_for(const SearchSpec& spec, const SearchProgress& progress,
                               const Seconds& seconds) {
  for (const IncumbentUpdate& update : progress.incumbent_updates) {
    if (update.score.feasible() && !spec.exclude_from_history)
      stats_.history.push_back(progress_at(spec, update.generation, update.seconds, update.score));
  }
  stats_.generations += progress.generation();
  stats_.evaluations += progress.evaluations;
  stats_.backend_seconds += seconds.in_backend;
  stats_.search_seconds += seconds.all;
  resumed_seconds_ += seconds.resumed;
}

u32 SolveContext::population_for(const EvaluatorPool& evaluators, const Operators& operators,
                                 const GaParams& defaults, const SearchSpec& spec) {
  std::optional<u32> population = saved_population(operators, spec);
  if (!population) population = settings_.population ? settings_.population : stats_.population;
  if (!population) {
    population = settings_.fills ? filling_population(evaluators, operators, defaults, spec)
                                 : defaults.population_size;
  }
  // Only rank 0 has the checkpoint, and the ranks' processors may differ.
  if (comm_ != nullptr) {
    population =
        comm_->all_gather(search_signature(settings_.seed, operators, spec, 0), *population)
            .front();
  }
  stats_.population = settings_.population.value_or(*population);
  return *population;
}

std::optional<u32> SolveContext::saved_population(const Operators& operators,
                                                  const SearchSpec& spec) const {
  if (checkpoints_ == nullptr || checkpoints_->pending().empty()) return std::nullopt;
  const SearchRecord* saved = &checkpoints_->pending().front();
  const auto signs_it = [&](u32 population) {
    const u64 signature = search_signature(settings_.seed, operators, spec, population);
    return saved->signature == signature || saved->signature == bounding_signature(signature);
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
                                     const GaParams& defaults, const SearchSpec& spec) const {
  // Width costs work (docs/performance.md), so there is one individual for each thread or warp, and
  // more only where the method's default is wider.
  constexpr double kMemoryShare = 0.25;
  const u32 narrow = defaults.population_size;
  const double fitting =
      kMemoryShare * memory_limit() / bytes_per_individual(operators.genome_words());
  const u32 most = std::max(static_cast<u32>(std::min(fitting, 0x1p30)), narrow);
  const auto sample = [&](u32 size) { return sample_population(operators, std::min(size, most)); };
  const u32 width =
      evaluators.width({defaults.local_search_trials, narrow, sample, spec.stop.value_or(stop_)});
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

GaParams SolveContext::params_for(const GaParams& defaults, const SearchSpec& spec,
                                  u32 population) const {
  GaParams params = defaults;
  params.population_size = population;
  if (params.replacement == Replacement::kMuPlusLambda && params.local_search_trials &&
      population > defaults.population_size) {
    // A wide memetic search has time for few generations, so it needs strong selection: the parents
    // grow only with the logarithm of the width.
    const u32 narrow = defaults.population_size;
    params.survivors = narrow * static_cast<u32>(std::bit_width(population / narrow));
  }
  if (spec.warm_up) return params;
  params.crossover_rate = settings_.crossover.value_or(params.crossover_rate);
  params.mutation_rate = settings_.mutation.value_or(params.mutation_rate);

  // The user's limit on generations or on time takes the place of the method's own limits.
  if (settings_.generations || spec.stop.value_or(stop_).has_deadline()) {
    params.max_generations =
        settings_.generations && spec.generations ? spec.generations : settings_.generations;
    params.max_stagnation.reset();
  }
  return params;
}

double SolveContext::bytes_per_individual(u32 genome_words) const {
  // An individual is held as parent, offspring, survivor and initial genome, and in the copy that
  // `auto` keeps for a GPU failure.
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

Progress SolveContext::progress_at(const SearchSpec& spec, u32 generation, double seconds,
                                   const Score& best) const {
  return {stats_.generations + generation, search_start_ + seconds,
          best.feasible() ? std::optional(spec.objective(best)) : std::nullopt, spec.bound,
          stop_.seconds_left()};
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
