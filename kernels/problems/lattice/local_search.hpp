// Repair and local search for view selection, for every back end.
//
// A search that must stay within the budget is soon stuck, since hardly a view fits. So this one
// first treats the budget as a price per row, which frees it to add, drop and swap on merit. It
// then drops what is over the budget, and last spends what is left.
#pragma once

#include "kernels/common/task.hpp"
#include "kernels/problems/lattice/solution_state.hpp"

namespace fabevo::lattice {

/// What a row costs while there is room in the budget, and once there is not.
struct Tariff {
  static constexpr double kNegligible = 0x1p-60;  ///< Only breaks ties, in favour of fewer rows.
  static constexpr double kProhibitive = 0x1p70;  ///< Outweighs any change of cost.

  double within;
  double beyond;

  /// The merit of a move, from a selection `excess` rows over budget: negative is better.
  [[nodiscard]] FABEVO_HD double merit(i64 cost_change, i64 excess, i64 rows_change) const {
    const i64 rows_beyond = greater(excess + rows_change, i64{0}) - greater(excess, i64{0});
    return static_cast<double>(cost_change) +
           (within * static_cast<double>(rows_change - rows_beyond)) +
           (beyond * static_cast<double>(rows_beyond));
  }
};

/// Adds the kept views, and views for any dimension that is missing.
template <class Team>
FABEVO_HD void add_required_views(Team& team, const Data& data, Word* genome) {
  team.for_each(data.genome_words(), [&](u32 word) { genome[word] |= data.kept[word]; });
  team.sync();
  if (data.required_dimensions == 0) return;
  u64 present = measure_usage(team, data, genome).dimensions;
  team.single([&] {
    for (u32 i = 0; i < data.cover_count; ++i) {
      const u32 view = data.cover[i];
      if ((data.dimensions[view] & ~present) != 0) set_bit(genome, view);
      present |= data.dimensions[view];
    }
  });
}

/// The task (common/task.hpp) of repairing, improving and scoring a genome.
template <class TeamType>
class SearchTask {
 public:
  using Team = TeamType;
  using Data = lattice::Data;
  using Workspace = SearchWorkspace;

  enum class Phase : std::uint8_t { kLoad, kPricedDescent, kFitBudget, kFinalDescent, kDone };

  struct State {
    SelectionTotals totals;
    Tariff tariff;
    u32 salt;          ///< Picks the candidates that this individual tries.
    u32 position;      ///< The next candidate.
    u32 count;         ///< Members loaded, or candidates passed since the last move.
    u32 trials;        ///< Left for this descent.
    u32 final_trials;  ///< Kept for the last descent.
    Phase phase;
  };

  FABEVO_HD SearchTask(Team& team, const Data& data, const Workspace& work, Word* genome)
      : team_(team), data_(data), work_(work), genome_(genome) {}

  FABEVO_HD State& state() { return state_; }
  [[nodiscard]] FABEVO_HD bool done() const { return state_.phase == Phase::kDone; }

  FABEVO_HD void start(Random random, u32 trials) {
    add_required_views(team_, data_, genome_);
    selection().begin_loading();
    state_.position = random.below(data_.candidate_count);
    state_.salt = random.bits();
    // Each individual gets prices of its own, so that no one estimate traps the whole population.
    const double price = data_.row_price * random.between(0.6, 1.4);
    const double spread = random.between(0, 0.9);
    state_.tariff = {Tariff::kNegligible + (price * (1 - spread)),
                     Tariff::kNegligible + (price * (1 + spread))};
    state_.final_trials = trials / 3;
    state_.trials = trials - state_.final_trials;
    enter(Phase::kLoad);
  }

  FABEVO_HD u32 step() {
    if (state_.phase == Phase::kLoad) {
      load_next();
    } else {
      const Move move = state_.phase == Phase::kFitBudget ? drop_weakest() : try_next();
      if (move.joining != kNone) selection().add(move.joining);
      if (move.leaving != kNone) selection().drop(move.leaving);
    }
    return kWorkPerTrial + data_.tree.blocks;
  }

  /// Returns Score::unscored() if the genome was not yet loaded.
  FABEVO_HD Score finish() {
    if (state_.phase == Phase::kLoad) return Score::unscored();
    return score_from_sources(team_, data_, genome_, work_.first);
  }

 private:
  static constexpr u32 kWorkPerTrial = 128;
  /// Beside its rivals, a new view is tried in place of this many of the smallest that make room.
  static constexpr u32 kRoomMakers = 4;

  /// An add, a drop or a swap.
  struct Move {
    u32 joining = kNone;
    u32 leaving = kNone;
  };

  [[nodiscard]] FABEVO_HD Selection<Team> selection() {
    return {team_, data_, work_, state_.totals, genome_};
  }

  FABEVO_HD void enter(Phase phase) {
    state_.phase = phase;
    state_.count = 0;
  }

  FABEVO_HD void load_next() {
    if (state_.count < selection().size()) return selection().load_member(state_.count++);
    selection().end_loading();
    enter(Phase::kPricedDescent);
  }

  /// Backward greedy repair: while over budget, the view that saves least per row goes.
  FABEVO_HD Move drop_weakest() {
    Choice weakest;
    if (selection().excess() > 0) {
      team_.for_each(selection().size(), [&](u32 position) {
        const u32 rank = selection().member(position);
        const u32 view = data_.view_at[rank];
        if (data_.rows[view] == 0 || !selection().may_drop(view)) return;
        weakest.offer(
            static_cast<double>(selection().loss(rank)) / static_cast<double>(data_.rows[view]),
            view);
      });
      weakest = team_.least(weakest);
    }
    if (weakest.found()) return {kNone, weakest.index};
    state_.tariff = {Tariff::kNegligible, Tariff::kProhibitive};
    state_.trials = state_.final_trials;
    enter(Phase::kFinalDescent);
    return {};
  }

  /// First-improvement descent: goes round this individual's candidates, until a whole round finds
  /// no move of merit or the trials are used.
  FABEVO_HD Move try_next() {
    while (state_.count < data_.candidate_count && state_.trials > 0) {
      const auto [view, odds] = data_.candidates[state_.position];
      if (++state_.position == data_.candidate_count) state_.position = 0;
      ++state_.count;
      if (!selection().has(view) && scramble(view ^ state_.salt) > odds) continue;
      --state_.trials;
      const u32 leaving = selection().has(view) ? try_drop(view) : try_add(view);
      if (leaving == kNone) return {};
      state_.count = 1;
      return {leaving != view ? view : kNone, leaving != data_.views ? leaving : kNone};
    }
    enter(state_.phase == Phase::kPricedDescent ? Phase::kFitBudget : Phase::kDone);
    return {};
  }

  [[nodiscard]] FABEVO_HD i64 rows(u32 view) const { return static_cast<i64>(data_.rows[view]); }

  /// Returns `view` if it should go, else kNone.
  [[nodiscard]] FABEVO_HD u32 try_drop(u32 view) {
    const i64 loss = selection().loss(data_.rank[view]);
    const bool pays = state_.tariff.merit(loss, selection().excess(), -rows(view)) < 0;
    return pays && selection().may_drop(view) ? view : kNone;
  }

  /// Returns the view that `view` should replace, data.views if it should join, or else kNone.
  FABEVO_HD u32 try_add(u32 view) {
    const i64 excess = selection().excess();
    const i64 change = selection().begin_trial(view);
    Choice best{state_.tariff.merit(change, excess, rows(view)), data_.views};
    const auto try_swap = [&](u32 rank) {
      const u32 other = data_.view_at[rank];
      const double merit = state_.tariff.merit(change + selection().loss_in_trial(rank), excess,
                                               rows(view) - rows(other));
      if (merit < 0 && selection().may_drop(other, data_.dimensions[view]))
        best.offer(merit, other);
    };
    selection().for_each_rival(try_swap);
    if (change < 0 && excess + rows(view) > 0) {
      const u32 first = selection().first_member_with(static_cast<u64>(excess + rows(view)));
      team_.for_each(lesser(kRoomMakers, selection().size() - first),
                     [&](u32 i) { try_swap(selection().member(first + i)); });
    }
    best = team_.least(best);
    selection().end_trial();
    return best.value < 0 ? best.index : kNone;
  }

  Team& team_;
  const Data& data_;
  const Workspace& work_;
  Word* genome_;
  State state_{};
};

}  // namespace fabevo::lattice
