#include "host/solve/checkpointed_phases.hpp"
#include "host/solve/solve_context.hpp"
#include "host/support/digest.hpp"

namespace fabevo {

namespace {

/// Takes the better plan and the better bound of two records.
void merge(SearchRecord& record, const SearchRecord& other) {
  const Individual& theirs = other.progress.best;
  if (other.optimal && !record.optimal) {
    record.progress.best = theirs;
  } else if (!record.optimal) {
    record.progress.best.take_if_better(theirs.genome, theirs.score);
  }
  record.optimal |= other.optimal;
  record.bound = std::max(record.bound, other.bound);
}

/// How the phase ended on one rank.
struct Outcome {
  SearchRecord record;
  bool interrupted = false;
  std::string failure;

  friend void serialize(auto& archive, MaybeConst<Outcome> auto& outcome) {
    archive(outcome.record, outcome.interrupted, outcome.failure);
  }
};

}  // namespace

u64 bounding_signature(u64 search_signature) { return digest_of({search_signature}); }

BoundingPhase::BoundingPhase(Settings settings, const GaParams& params, u64 signature,
                             Archipelago::Environment environment, OnProgress on_progress)
    : settings_(std::move(settings)),
      params_(params),
      environment_(std::move(environment)),
      on_progress_(std::move(on_progress)),
      record_{.signature = signature, .population = params.population_size} {
  settings_.islands = 1;
}

std::string BoundingPhase::run(const Individual& incumbent,
                               const std::function<void(BoundingPhase&)>& work) {
  CheckpointLog* const log = environment_.checkpoints;
  if (log != nullptr) {
    // A search of an earlier release, which had no such phase, goes on where it was.
    const SearchRecord* known = log->next_optional_phase(record_.signature);
    saved_ =
        known != nullptr ? *known : SearchRecord{.finished = true, .progress = {.best = incumbent}};
  }
  saved_ = environment_.comm.all_gather(record_.signature, saved_).front();
  resumed_seconds_ = saved_.progress.seconds;
  stop().add_elapsed(resumed_seconds_);
  if (saved_.finished) {
    record_ = saved_;
    return {};
  }

  // Without a time limit the work starts afresh, so that it ends as an unbroken run would.
  record_.progress.best = incumbent;
  if (stop().has_deadline()) merge(record_, saved_);
  std::string failure;
  try {
    work(*this);
  } catch (const BackendError& error) {
    failure = error.what();
  }
  merge(record_, saved_);
  return finish(failure);
}

std::string BoundingPhase::finish(const std::string& own_failure) {
  record_.progress.seconds = seconds();
  const std::vector<Outcome> outcomes = environment_.comm.all_gather(
      record_.signature, Outcome{record_, stop().interrupted(), own_failure});
  std::string failure;
  record_ = outcomes.front().record;
  for (const Outcome& outcome : outcomes) {
    merge(record_, outcome.record);
    if (outcome.interrupted) stop().interrupt();
    if (failure.empty()) failure = outcome.failure;
  }
  record_.finished = failure.empty() && !stop().interrupted();
  if (CheckpointLog* const log = environment_.checkpoints) {
    log->record(record_);
    if (!record_.finished || log->is_due()) log->save();
  }
  return failure;
}

Individual BoundingPhase::scored(const Genome& plan) const {
  return {plan, score_one(environment_.evaluators.of(0), plan)};
}

void BoundingPhase::offer(const Genome& plan) { take_if_better(scored(plan)); }

void BoundingPhase::set_optimal(const Genome& plan) {
  const Individual proven = scored(plan);
  take_if_better(proven);
  record_.progress.best = proven;
  record_.optimal = true;
}

void BoundingPhase::raise_bound(double bound) {
  record_.bound = std::max(record_.bound, bound);
  report();
}

void BoundingPhase::take_if_better(const Individual& found) {
  SearchProgress& progress = record_.progress;
  if (!record_.optimal && progress.best.take_if_better(found.genome, found.score))
    progress.incumbent_updates.push_back({0, seconds(), found.score});
  report();
}

void BoundingPhase::report() {
  record_.progress.seconds = seconds();
  if (constexpr double kSecondsPerReport = 0.5; since_report_.seconds() >= kSecondsPerReport) {
    on_progress_(record_.progress);
    since_report_ = {};
  }
  CheckpointLog* const log = environment_.checkpoints;
  if (log == nullptr || !log->is_due()) return;
  SearchRecord latest = record_;
  merge(latest, saved_);
  log->record(std::move(latest));
  log->save();
}

std::vector<Genome> BoundingPhase::search(const Operators& operators, const Genome& start,
                                          u32 generations, const StopToken& stop) {
  // Niches by a hash of the score keep the best of each of this many random samples.
  constexpr u64 kSamples = 32;
  constexpr int kSeedBits = 54;
  SearchSpec spec;
  spec.initial_genomes = {start};
  spec.niche = [](const Score& score) {
    return static_cast<i64>(digest_of({score.primary, score.secondary}) % kSamples);
  };
  Settings settings = settings_;
  settings.seed = digest_of({settings_.seed, searches_++}) >> (64 - kSeedBits);
  GaParams params = params_;
  params.max_generations = generations;

  Communicator alone;
  Archipelago island(settings, params, spec, operators,
                     {environment_.evaluators, environment_.pool, alone, nullptr, stop});
  island.run({}, [&](const SearchProgress& now) { take_if_better(now.best); });
  take_if_better(island.progress().best);
  record_.progress.evaluations += island.progress().evaluations;
  std::vector<Genome> plans;
  for (const auto& [niche, elite] : island.progress().elite_archive) plans.push_back(elite.genome);
  return plans;
}

void BoundingPhase::improve(EvaluatorPool& evaluators, Population& population,
                            const LocalSearchParams& params, const StopToken& stop) {
  evaluators.of(0).improve(population, params, stop);
  for (const std::string& warning : evaluators.take_warnings()) {
    if (settings_.backend.warn) settings_.backend.warn(warning);
  }
  report();
}

}  // namespace fabevo
