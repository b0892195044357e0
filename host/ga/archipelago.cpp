#include "host/ga/archipelago.hpp"

#include <fmt/core.h>

#include "host/support/digest.hpp"

namespace fabevo {
namespace {

/// Users' seeds are below 2^54, so no island of one seed repeats an island of another.
u64 seed_of(u64 seed, u32 island) { return seed ^ (u64{island} << 54); }

void merge(Champions& champions, const Champions& others) {
  for (const auto& [niche, other] : others)
    champions[niche].take_if_better(other.genome, other.score);
}

}  // namespace

/// What some islands have to tell of one generation.
struct Archipelago::News {
  bool cut_short = false;  ///< Some offspring may be unscored.
  bool interrupted = false;
  bool keeps_journal = false;
  bool save_is_due = false;
  u64 evaluations = 0;
  Individual best;  ///< This and the champions are only those that beat the standing's.
  Champions champions;
  std::string failure;
  std::vector<std::string> warnings;

  friend void transfer(auto& archive, Either<News> auto& news) {
    archive(news.cut_short, news.interrupted, news.keeps_journal, news.save_is_due,
            news.evaluations, news.best, news.champions, news.failure, news.warnings);
  }
};

Archipelago::Archipelago(Brief brief, Processors& processors, ThreadPool& pool, Crew& crew,
                         Journal* journal)
    : brief_(std::move(brief)),
      processors_(processors),
      pool_(pool),
      crew_(crew),
      journal_(journal) {}

void Archipelago::search(const Individual& best) {
  if (!start(best)) return;
  while (true) {
    const News news = pool_news(make_offspring());
    if (news.cut_short) return halt(news);
    for (Evolution& island : islands_) island.select();
    absorb(news);
    ++standing_.steps;
    has_unsaved_steps_ = true;
    brief_.on_generation(standing_);
    if (brief_.done({standing_.generation(), standing_.stagnant, standing_.best.score})) break;
    if (brief_.islands > 1 && standing_.steps % kGenerationsPerMigration == 0) migrate();
    if (news.save_is_due) save_islands();
  }
  note_finished();
}

u64 Archipelago::topic(Topic kind) const {
  return digest_of({brief_.signature, static_cast<u64>(kind)});
}

bool Archipelago::start(const Individual& best) {
  const SearchRecord* saved = journal_ != nullptr ? journal_->begin(brief_.signature) : nullptr;
  if (saved != nullptr) standing_ = saved->standing;
  standing_.best.take_if_better(best.genome, best.score);

  std::vector<SearchRecord> shares(crew_.size());
  for (u32 rank = 0; crew_.leads() && rank < crew_.size(); ++rank) {
    shares[rank] = {brief_.signature, saved != nullptr && saved->finished, standing_, {}};
    if (saved == nullptr) continue;
    for (u32 i = first_of(rank); i < first_of(rank + 1) && i < saved->islands.size(); ++i)
      shares[rank].islands.push_back(saved->islands[i]);
  }
  SearchRecord own = std::move(crew_.trade(topic(Topic::kStart), std::move(shares)).front());
  standing_ = std::move(own.standing);
  resumed_seconds_ = standing_.seconds;
  brief_.stop.skip(resumed_seconds_);
  if (own.finished) return false;

  for (u32 i = 0, first = first_of(crew_.rank()); first + i < first_of(crew_.rank() + 1); ++i) {
    islands_.emplace_back(brief_.operators, brief_.recipe, processors_.of(i), pool_,
                          seed_of(brief_.seed, first + i), brief_.founders);
    if (i < own.islands.size()) islands_.back().restore(std::move(own.islands[i]));
  }
  return true;
}

Archipelago::News Archipelago::make_offspring() {
  News news;
  for (Evolution& island : islands_) island.breed(brief_.stop);
  const Stopwatch watch;
  try {
    processors_.for_each(static_cast<u32>(islands_.size()),
                         [&](u32 i) { islands_[i].score(brief_.stop); });
    backend_seconds_ += watch.seconds();
    for (const Evolution& island : islands_) look_through(island.offspring(), news);
  } catch (const BackendError& error) {
    news.failure = error.what();
  }
  news.cut_short = brief_.stop.requested() || !news.failure.empty();
  news.interrupted = brief_.stop.interrupted();
  news.keeps_journal = journal_ != nullptr;
  news.save_is_due = journal_ != nullptr && journal_->is_due();
  news.warnings = processors_.take_warnings();
  return news;
}

void Archipelago::look_through(const Population& offspring, News& news) const {
  for (u32 i = 0; i < offspring.size(); ++i) {
    const Score& score = offspring.score(i);
    if (score == Score::unscored()) continue;
    ++news.evaluations;
    if (score < standing_.best.score) news.best.take_if_better(offspring.genome(i), score);
    if (!brief_.niche) continue;
    const i64 niche = brief_.niche(score);
    const auto holder = standing_.champions.find(niche);
    if (holder == standing_.champions.end() || score < holder->second.score)
      news.champions[niche].take_if_better(offspring.genome(i), score);
  }
}

Archipelago::News Archipelago::pool_news(const News& own) {
  News all;
  for (u32 rank = 0; const News& news : crew_.share(topic(Topic::kNews), own)) {
    const auto signed_by_rank = [&](const std::string& text) {
      return crew_.size() == 1 ? text : fmt::format("rank {}: {}", rank, text);
    };
    all.cut_short |= news.cut_short;
    all.interrupted |= news.interrupted;
    all.keeps_journal |= news.keeps_journal;
    all.save_is_due |= news.save_is_due;
    all.evaluations += news.evaluations;
    all.best.take_if_better(news.best.genome, news.best.score);
    merge(all.champions, news.champions);
    if (all.failure.empty() && !news.failure.empty()) all.failure = signed_by_rank(news.failure);
    for (const std::string& warning : news.warnings) {
      if (brief_.warn) brief_.warn(signed_by_rank(warning));
    }
    ++rank;
  }
  return all;
}

void Archipelago::absorb(const News& news) {
  const bool improved = standing_.best.take_if_better(news.best.genome, news.best.score);
  standing_.stagnant = improved || standing_.steps == 0 ? 0 : standing_.stagnant + 1;
  standing_.evaluations += news.evaluations;
  standing_.seconds = resumed_seconds_ + clock_.seconds();
  merge(standing_.champions, news.champions);
  if (standing_.stagnant == 0)
    standing_.milestones.push_back({standing_.steps, standing_.seconds, standing_.best.score});
}

void Archipelago::migrate() {
  // The ring crosses each rank once: its last island sends to the next rank that has any.
  std::vector<Individual> letters(crew_.size());
  std::vector<Individual> leaving;
  for (const Evolution& island : islands_) leaving.push_back(island.fittest());
  if (!leaving.empty()) {
    u32 next = crew_.rank();
    do next = (next + 1) % crew_.size();
    while (first_of(next) == first_of(next + 1));
    letters[next] = leaving.back();
  }
  for (const Individual& migrant : crew_.trade(topic(Topic::kMigrants), std::move(letters))) {
    if (!migrant.genome.empty()) islands_.front().welcome(migrant);
  }
  for (std::size_t i = 1; i < islands_.size(); ++i) islands_[i].welcome(leaving[i - 1]);
}

void Archipelago::halt(const News& news) {
  // What is saved must owe nothing to the generation that was cut short: it will be done again.
  const bool may_resume = news.interrupted || !news.failure.empty();
  if (may_resume && news.keeps_journal && has_unsaved_steps_) save_islands();
  absorb(news);
  if (news.interrupted) brief_.stop.interrupt();
  if (!news.failure.empty()) throw BackendError(news.failure);
  if (!may_resume) note_finished();
}

void Archipelago::save_islands() {
  std::vector<std::vector<Evolution::State>> letters(crew_.size());
  for (const Evolution& island : islands_) letters.front().push_back(island.state());
  SearchRecord record{brief_.signature, false, standing_, {}, brief_.recipe.population};
  for (auto& states : crew_.trade(topic(Topic::kIslands), std::move(letters)))
    std::ranges::move(states, std::back_inserter(record.islands));
  has_unsaved_steps_ = false;
  if (journal_ == nullptr) return;
  journal_->note(std::move(record));
  journal_->save();
}

void Archipelago::note_finished() {
  if (journal_ == nullptr) return;
  journal_->note({brief_.signature, true, standing_, {}, brief_.recipe.population});
  if (journal_->is_due()) journal_->save();
}

}  // namespace fabevo
