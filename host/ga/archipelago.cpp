#include "host/ga/archipelago.hpp"

#include <fmt/core.h>

#include "host/support/digest.hpp"

namespace fabevo {
namespace {

/// Users' seeds are below 2^54, so no island of one seed repeats an island of another.
u64 seed_of(u64 seed, u32 island) { return seed ^ (u64{island} << 54); }

void merge(EliteArchive& elite_archive, const EliteArchive& others) {
  for (const auto& [niche, other] : others)
    elite_archive[niche].take_if_better(other.genome, other.score);
}

}  // namespace

/// What one generation found on some islands. The ranks all-reduce it.
struct Archipelago::GenerationSummary {
  bool cut_short = false;  ///< Some offspring may be unscored.
  bool interrupted = false;
  bool keeps_checkpoints = false;
  bool save_is_due = false;
  u64 evaluations = 0;
  /// The best offspring, if it beats the incumbent. `elite_archive` likewise holds only
  /// improvements.
  Individual best;
  EliteArchive elite_archive;
  std::string failure;
  std::vector<std::string> warnings;

  friend void serialize(auto& archive, MaybeConst<GenerationSummary> auto& summary) {
    archive(summary.cut_short, summary.interrupted, summary.keeps_checkpoints, summary.save_is_due,
            summary.evaluations, summary.best, summary.elite_archive, summary.failure,
            summary.warnings);
  }
};

u64 search_signature(u64 seed, const Operators& operators, const SearchSpec& spec, u32 population) {
  return digest_of(
      {seed, spec.objective_digest, spec.warm_up ? 1U : 0U, population, operators.genome_words()});
}

u64 phases_signature(u64 search_signature) { return digest_of({search_signature}); }

Archipelago::Archipelago(const Settings& settings, const GaParams& params, const SearchSpec& spec,
                         const Operators& operators, const Environment& environment)
    : settings_(settings),
      params_(params),
      spec_(spec),
      operators_(operators),
      evaluators_(environment.evaluators),
      pool_(environment.pool),
      comm_(environment.comm),
      checkpoints_(environment.checkpoints),
      stop_(environment.stop),
      signature_(search_signature(settings.seed, operators, spec, params.population_size)) {}

void Archipelago::run(const Individual& incumbent,
                      const std::function<void(const SearchProgress&)>& on_generation) {
  if (!start_or_resume(incumbent)) return;
  while (true) {
    for (GeneticAlgorithm& island : islands_) island.select_and_breed(stop_);

    const GenerationSummary summary = all_reduce(improve_and_evaluate());
    if (summary.cut_short) return stop_early(summary);

    for (GeneticAlgorithm& island : islands_) island.replace();
    update_progress(summary);
    ++progress_.steps;
    has_unsaved_steps_ = true;
    on_generation(progress_);
    if (is_finished()) return record_finished();

    if (settings_.islands > 1 && progress_.steps % kGenerationsPerMigration == 0) migrate();
    if (summary.save_is_due) checkpoint();
  }
}

bool Archipelago::is_finished() const {
  const Score& best = progress_.best.score;
  const auto passes = [&](const auto& test) { return test && best.feasible() && test(best); };
  return passes(spec_.meets_bound) || passes(spec_.is_good_enough) ||
         progress_.generation() >= params_.max_generations.value_or(kNone) ||
         progress_.stagnant >= params_.max_stagnation.value_or(kNone);
}

u64 Archipelago::tag(Tag kind) const { return digest_of({signature_, static_cast<u64>(kind)}); }

bool Archipelago::start_or_resume(const Individual& incumbent) {
  const SearchRecord* saved =
      checkpoints_ != nullptr ? checkpoints_->next_search(signature_) : nullptr;
  if (saved != nullptr) progress_ = saved->progress;
  progress_.best.take_if_better(incumbent.genome, incumbent.score);

  std::vector<SearchRecord> shares(comm_.size());
  for (u32 rank = 0; comm_.is_root() && rank < comm_.size(); ++rank) {
    shares[rank] = {signature_, saved != nullptr && saved->finished, progress_, {}};
    if (saved == nullptr) continue;
    for (u32 i = first_of(rank); i < first_of(rank + 1) && i < saved->islands.size(); ++i)
      shares[rank].islands.push_back(saved->islands[i]);
  }
  SearchRecord own = std::move(comm_.all_to_all(tag(Tag::kStart), std::move(shares)).front());
  progress_ = std::move(own.progress);
  resumed_seconds_ = progress_.seconds;
  stop_.add_elapsed(resumed_seconds_);
  if (own.finished) return false;

  for (u32 i = 0, first = first_of(comm_.rank()); first + i < first_of(comm_.rank() + 1); ++i) {
    islands_.emplace_back(operators_, params_, evaluators_.of(i), pool_,
                          seed_of(settings_.seed, first + i), spec_.initial_genomes);
    if (i < own.islands.size()) islands_.back().restore(std::move(own.islands[i]));
  }
  return true;
}

Archipelago::GenerationSummary Archipelago::improve_and_evaluate() {
  GenerationSummary summary;
  try {
    evaluators_.for_each(static_cast<u32>(islands_.size()),
                         [&](u32 i) { islands_[i].improve_and_evaluate(stop_); });
    for (const GeneticAlgorithm& island : islands_) summarize(island.offspring(), summary);
  } catch (const BackendError& error) {
    summary.failure = error.what();
  }
  summary.cut_short = stop_.requested() || !summary.failure.empty();
  summary.interrupted = stop_.interrupted();
  summary.keeps_checkpoints = checkpoints_ != nullptr;
  summary.save_is_due = checkpoints_ != nullptr && checkpoints_->is_due();
  summary.warnings = evaluators_.take_warnings();
  return summary;
}

void Archipelago::summarize(const Population& offspring, GenerationSummary& summary) const {
  for (u32 i = 0; i < offspring.size(); ++i) {
    const Score& score = offspring.score(i);
    if (score == Score::unscored()) continue;
    ++summary.evaluations;
    if (score < progress_.best.score) summary.best.take_if_better(offspring.genome(i), score);
    if (!spec_.niche) continue;
    const i64 niche = spec_.niche(score);
    const auto holder = progress_.elite_archive.find(niche);
    if (holder == progress_.elite_archive.end() || score < holder->second.score)
      summary.elite_archive[niche].take_if_better(offspring.genome(i), score);
  }
}

Archipelago::GenerationSummary Archipelago::all_reduce(const GenerationSummary& own) {
  GenerationSummary all;
  for (u32 rank = 0; const GenerationSummary& summary : comm_.all_gather(tag(Tag::kSummary), own)) {
    const auto signed_by_rank = [&](const std::string& text) {
      return comm_.size() == 1 ? text : fmt::format("rank {}: {}", rank, text);
    };
    all.cut_short |= summary.cut_short;
    all.interrupted |= summary.interrupted;
    all.keeps_checkpoints |= summary.keeps_checkpoints;
    all.save_is_due |= summary.save_is_due;
    all.evaluations += summary.evaluations;
    all.best.take_if_better(summary.best.genome, summary.best.score);
    merge(all.elite_archive, summary.elite_archive);
    if (all.failure.empty() && !summary.failure.empty())
      all.failure = signed_by_rank(summary.failure);
    for (const std::string& warning : summary.warnings) {
      if (settings_.backend.warn) settings_.backend.warn(signed_by_rank(warning));
    }
    ++rank;
  }
  return all;
}

void Archipelago::update_progress(const GenerationSummary& summary) {
  const bool improved = progress_.best.take_if_better(summary.best.genome, summary.best.score);
  progress_.stagnant = improved || progress_.steps == 0 ? 0 : progress_.stagnant + 1;
  progress_.evaluations += summary.evaluations;
  progress_.seconds = resumed_seconds_ + clock_.seconds();
  merge(progress_.elite_archive, summary.elite_archive);
  if (progress_.stagnant == 0) {
    progress_.incumbent_updates.push_back(
        {progress_.steps, progress_.seconds, progress_.best.score});
  }
}

void Archipelago::migrate() {
  // The ring crosses each rank once: its last island sends to the next rank that has any.
  std::vector<Individual> messages(comm_.size());
  std::vector<Individual> leaving;
  for (const GeneticAlgorithm& island : islands_) leaving.push_back(island.fittest());
  if (!leaving.empty()) {
    u32 next = comm_.rank();
    do next = (next + 1) % comm_.size();
    while (first_of(next) == first_of(next + 1));
    messages[next] = leaving.back();
  }
  for (const Individual& migrant : comm_.all_to_all(tag(Tag::kMigrants), std::move(messages))) {
    if (!migrant.genome.empty()) islands_.front().accept_migrant(migrant);
  }
  for (std::size_t i = 1; i < islands_.size(); ++i) islands_[i].accept_migrant(leaving[i - 1]);
}

void Archipelago::stop_early(const GenerationSummary& summary) {
  // A checkpoint must not depend on the generation that was cut short, which a resumed run repeats.
  const bool may_resume = summary.interrupted || !summary.failure.empty();
  if (may_resume && summary.keeps_checkpoints && has_unsaved_steps_) checkpoint();
  update_progress(summary);
  if (summary.interrupted) stop_.interrupt();
  if (!summary.failure.empty()) throw BackendError(summary.failure);
  if (!may_resume) record_finished();
}

void Archipelago::checkpoint() {
  std::vector<std::vector<GeneticAlgorithm::State>> messages(comm_.size());
  for (const GeneticAlgorithm& island : islands_) messages.front().push_back(island.state());
  SearchRecord record{signature_, false, progress_, {}, params_.population_size};
  for (auto& states : comm_.all_to_all(tag(Tag::kIslands), std::move(messages)))
    std::ranges::move(states, std::back_inserter(record.islands));
  has_unsaved_steps_ = false;
  if (checkpoints_ == nullptr) return;
  checkpoints_->record(std::move(record));
  checkpoints_->save();
}

void Archipelago::record_finished() {
  if (checkpoints_ == nullptr) return;
  checkpoints_->record({signature_, true, progress_, {}, params_.population_size});
  if (checkpoints_->is_due()) checkpoints_->save();
}

}  // namespace fabevo
