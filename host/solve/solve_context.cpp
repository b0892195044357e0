#include "host/solve/solve_context.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "fabevo/error.hpp"
#include "host/support/memory.hpp"

namespace fabevo {

SolveContext::SolveContext(Settings settings, ThreadPool& pool, StopToken stop, Communicator* comm,
                           CheckpointLog* checkpoints)
    : settings_(std::move(settings)),
      pool_(pool),
      stop_(std::move(stop)),
      comm_(comm != nullptr ? *comm : alone_),
      checkpoints_(checkpoints) {
  settings_.backend.meter = &log_.meter();
}

EvaluatorPool SolveContext::make_evaluators(EvaluatorFactory factory) {
  begin_phase(kSetUpPhase);
  EvaluatorPool evaluators([this, make = std::move(factory)](
                               const BackendOptions& options) { return make(options, pool_); },
                           settings_.backend, devices());
  note_backend(evaluators.backend());
  return evaluators;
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
                                  const GaParams& defaults, const SearchSpec& spec,
                                  Individual& best) {
  if (has_failed()) return {};
  const SearchTimer timer(*this);
  const Progress at_start = progress_now({}, spec.bound);
  const auto progress_at = [&](u32 generation, double seconds, const Score& score) {
    Progress progress = at_start;
    progress.generation += generation;
    progress.seconds += seconds;
    if (score.feasible()) progress.objective = spec.objective(score);
    progress.seconds_left = stop_.seconds_left();
    return progress;
  };
  const GaParams params =
      params_for(defaults, spec, population_for(evaluators, operators, defaults, spec));
  const auto on_generation = [&](const SearchProgress& now) {
    note_idle_gpu(evaluators, params);
    if (settings_.on_progress)
      settings_.on_progress(progress_at(now.generation(), now.seconds, now.best.score));
  };
  Archipelago islands(settings_, params, spec, operators,
                      {evaluators, pool_, comm_, checkpoints_, spec.stop.value_or(stop_)});
  try {
    islands.run(best, on_generation);
  } catch (const BackendError& error) {
    note_failure(error.what());
  }

  const SearchProgress& found = islands.progress();
  for (const IncumbentUpdate& update : found.incumbent_updates) {
    if (update.score.feasible() && side_problem_.empty())
      stats_.history.push_back(progress_at(update.generation, update.seconds, update.score));
  }
  note_backend(evaluators.backend());
  stats_.generations += found.generation();
  stats_.evaluations += found.evaluations;
  log_.add_resumed(islands.resumed_seconds());
  best = found.best;
  return found.elite_archive;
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
  population =
      comm_.all_gather(search_signature(settings_.seed, operators, spec, 0), *population).front();
  stats_.population = settings_.population.value_or(*population);
  return *population;
}

std::optional<u32> SolveContext::saved_population(const Operators& operators,
                                                  const SearchSpec& spec) const {
  if (checkpoints_ == nullptr || checkpoints_->pending().empty()) return std::nullopt;
  const SearchRecord* saved = &checkpoints_->pending().front();
  const auto signs_it = [&](u32 population) {
    const u64 signature = search_signature(settings_.seed, operators, spec, population);
    return saved->signature == signature || saved->signature == phases_signature(signature);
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
  GaParams params = defaults.widened_to(population);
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
  const u32 here = divide_up(settings_.islands, comm_.size());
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

Progress SolveContext::progress_now(std::optional<double> objective,
                                    std::optional<double> bound) const {
  return {stats_.generations, log_.now(), objective, bound, stop_.seconds_left(), log_.name()};
}

void SolveContext::begin_phase(const char* name) {
  log_.begin(side_problem_.empty() ? name : side_problem_ + ": " + name);
  if (!settings_.on_phase) return;
  const PhaseRecord current = log_.current();
  settings_.on_phase(progress_now(current.objective, current.bound));
}

void SolveContext::note_best(std::optional<double> objective, std::optional<double> bound) {
  if (!side_problem_.empty()) return;
  log_.note_best(objective, bound);
  const bool is_new = stats_.history.empty() || stats_.history.back().objective != objective;
  // The plans of the set-up, such as the empty one, are too poor to plot beside the others.
  if (objective && is_new && log_.name() != kSetUpPhase)
    stats_.history.push_back(progress_now(objective, bound));
}

void SolveContext::report_progress(std::optional<double> objective,
                                   std::optional<double> bound) const {
  if (settings_.on_progress) settings_.on_progress(progress_now(objective, bound));
}

void SolveContext::note_failure(const std::string& why) {
  if (!has_failed()) stats_.failure = why;
}

SolveContext::SearchTimer::~SearchTimer() {
  context_.stats_.search_seconds += watch_.seconds();
  context_.stats_.backend_seconds += context_.log_.meter().use(before_).seconds;
}

SolveContext::SideProblem::SideProblem(SolveContext& context, std::string label)
    : context_(context) {
  context_.side_problem_ = std::move(label);
  context_.begin_phase(kSetUpPhase);
}

Score score_one(Evaluator& evaluator, const Genome& genome) {
  Population one(1, static_cast<u32>(genome.size()));
  one.assign(0, genome, Score::unscored());
  evaluator.evaluate(one, StopToken());
  return one.score(0);
}

}  // namespace fabevo
