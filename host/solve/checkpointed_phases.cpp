#include "host/solve/checkpointed_phases.hpp"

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

/// How the phases ended on one rank.
struct Outcome {
  SearchRecord record;
  bool interrupted = false;
  std::string failure;

  friend void serialize(auto& archive, MaybeConst<Outcome> auto& outcome) {
    archive(outcome.record, outcome.interrupted, outcome.failure);
  }
};

}  // namespace

CheckpointedPhases::CheckpointedPhases(GeneticOptimizer& optimizer, const Search& search)
    : optimizer_(optimizer), context_(optimizer.context()), search_(search) {}

void CheckpointedPhases::run(double time_share, const std::function<void()>& work) {
  if (context_.has_failed()) return;
  const SolveContext::SearchTimer timer(context_);
  read_checkpoint();
  if (saved_.finished) {
    evaluations_ = saved_.progress.evaluations;
    restore(saved_);
  } else {
    // Without a time limit the work starts afresh, so that it ends as an unbroken run would.
    if (optimizer_.budget().stop.has_deadline()) restore(latest());
    optimizer_.watch([this] { report(); });
    optimizer_.within(optimizer_.proof_budget(time_share),
                      [&](const Budget& /*budget*/) { work(); });
    optimizer_.watch({});
    finish();
  }
  context_.count_evaluations(evaluations_);
}

void CheckpointedPhases::read_checkpoint() {
  const SearchSpec spec = optimizer_.spec_for(search_);
  population_ =
      context_.population_for(search_.evaluators, search_.operators, search_.params, spec);
  signature_ = phases_signature(
      search_signature(context_.settings().seed, search_.operators, spec, population_));
  if (CheckpointLog* const log = context_.checkpoints()) {
    // A search of an earlier release, which had no such phases, goes on where it was.
    const SearchRecord* known = log->next_optional_phase(signature_);
    saved_ = known != nullptr
                 ? *known
                 : SearchRecord{.finished = true, .progress = {.best = optimizer_.best()}};
  }
  saved_ = context_.comm().all_gather(signature_, saved_).front();
  optimizer_.budget().stop.add_elapsed(saved_.progress.seconds);
  context_.add_resumed(saved_.progress.seconds);
}

SearchRecord CheckpointedPhases::latest() const {
  SearchRecord record{.signature = signature_,
                      .progress = {.evaluations = evaluations_,
                                   .seconds = saved_.progress.seconds + clock_.seconds(),
                                   .best = optimizer_.best()},
                      .population = population_,
                      .bound = optimizer_.least_cost(),
                      .optimal = optimizer_.is_proven()};
  merge(record, saved_);
  return record;
}

void CheckpointedPhases::restore(const SearchRecord& record) {
  optimizer_.raise_least_cost(record.bound);
  optimizer_.restore(record.progress.best, record.optimal);
}

void CheckpointedPhases::finish() {
  const StopToken& stop = optimizer_.budget().stop;
  const std::vector<Outcome> outcomes = context_.comm().all_gather(
      signature_, Outcome{latest(), stop.interrupted(), context_.stats().failure});
  SearchRecord record = outcomes.front().record;
  for (const Outcome& outcome : outcomes) {
    merge(record, outcome.record);
    if (outcome.interrupted) stop.interrupt();
    if (!outcome.failure.empty()) context_.note_failure(outcome.failure);
  }
  evaluations_ = record.progress.evaluations;
  restore(record);
  record.finished = !context_.has_failed() && !stop.interrupted();
  if (CheckpointLog* const log = context_.checkpoints()) {
    log->record(record);
    if (!record.finished || log->is_due()) log->save();
  }
}

void CheckpointedPhases::report() {
  if (constexpr double kSecondsPerReport = 0.5; since_report_.seconds() >= kSecondsPerReport) {
    context_.report_progress(optimizer_.objective_of(optimizer_.best()),
                             optimizer_.bound_in_user_units());
    since_report_ = {};
  }
  CheckpointLog* const log = context_.checkpoints();
  if (log == nullptr || !log->is_due()) return;
  log->record(latest());
  log->save();
}

std::vector<Genome> CheckpointedPhases::short_search(const Operators& operators,
                                                     const Genome& start, u32 generations,
                                                     const StopToken& stop) {
  // Niches by a hash of the score keep the best of each of this many random samples.
  constexpr u64 kSamples = 32;
  constexpr int kSeedBits = 54;
  SearchSpec spec;
  spec.initial_genomes = {start};
  spec.niche = [](const Score& score) {
    return static_cast<i64>(digest_of({score.primary, score.secondary}) % kSamples);
  };
  Settings settings = context_.settings();
  settings.islands = 1;
  settings.seed = digest_of({settings.seed, short_searches_++}) >> (64 - kSeedBits);
  GaParams params = search_.params.widened_to(population_);
  params.max_generations = generations;

  Communicator alone;
  Archipelago island(settings, params, spec, operators,
                     {search_.evaluators, context_.pool(), alone, nullptr, stop});
  island.run({}, [&](const SearchProgress& now) { optimizer_.offer(now.best); });
  optimizer_.offer(island.progress().best);
  evaluations_ += island.progress().evaluations;
  std::vector<Genome> plans;
  for (const auto& [niche, elite] : island.progress().elite_archive) plans.push_back(elite.genome);
  return plans;
}

void CheckpointedPhases::improve(EvaluatorPool& evaluators, Population& population,
                                 const LocalSearchParams& params, const StopToken& stop) {
  evaluators.of(0).improve(population, params, stop);
  const Warn& warn = context_.settings().backend.warn;
  for (const std::string& warning : evaluators.take_warnings()) {
    if (warn) warn(warning);
  }
  report();
}

}  // namespace fabevo
