// Repair and local search for view selection, for every back end.
//
// A search that must stay within the budget is soon stuck, since hardly a view fits. So this one
// first descends on a penalized cost, with a penalty on space in place of the budget, by adds,
// drops and swaps. It then drops views until the plan fits, and last descends again within the
// budget.
#pragma once

#include "kernels/common/task.hpp"
#include "kernels/problems/lattice/solution_state.hpp"

namespace fabevo::lattice {

/// Each search scales the budget's Lagrange multiplier by a factor from this range, so that no one
/// estimate traps the whole population.
inline constexpr double kMinMultiplierShare = 0.6;
inline constexpr double kMaxMultiplierShare = 1.4;

/// Space within the budget costs up to this share less than the multiplier, and space beyond it as
/// much more.
inline constexpr double kMaxPenaltySpread = 0.9;

/// One in this many trials is kept for the last descent, which spends what the repair left of the
/// budget.
inline constexpr u32 kFinalDescentDivisor = 3;

/// A new view is also tried in place of this many of the smallest chosen views that would make room
/// for it.
inline constexpr u32 kExtraSwapCandidates = 4;

/// The penalty for a unit of space within the budget, and of one beyond it.
struct Penalty {
  static constexpr double kNegligible = 0x1p-60;  ///< Only breaks ties, in favour of less space.
  static constexpr double kProhibitive = 0x1p70;  ///< Outweighs any change of cost.

  double within;
  double beyond;

  /// A move's change of penalized cost, from a plan `excess` over budget. Negative is better.
  [[nodiscard]] FABEVO_HD double delta(i64 cost_change, i64 excess, i64 space_change) const {
    const i64 space_beyond = hd::max(excess + space_change, i64{0}) - hd::max(excess, i64{0});
    return static_cast<double>(cost_change) +
           (within * static_cast<double>(space_change - space_beyond)) +
           (beyond * static_cast<double>(space_beyond));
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

/// A team that can evaluate several trials at once (speculation.cuh).
template <class Team>
concept SpeculativeTeam = requires { typename Team::Rejected; };

/// The task (common/task.hpp) of repairing, improving and scoring a genome.
template <class TeamType>
class SearchTask {
 public:
  using Team = TeamType;
  using Data = lattice::Data;
  using Workspace = SearchWorkspace;

  enum class Phase : std::uint8_t { kLoad, kPenalizedDescent, kFitBudget, kFinalDescent, kDone };

  /// All that one step hands to the next.
  struct State {
    SolutionTotals totals;
    Penalty penalty;
    u32 salt;          ///< Picks the candidates that this individual tries.
    u32 position;      ///< The next candidate.
    u32 count;         ///< Members loaded, or candidates passed since the last move.
    u32 trials;        ///< The trials left for this descent.
    u32 final_trials;  ///< The trials kept for the last descent.
    Phase phase;
  };

  FABEVO_HD SearchTask(Team& team, const Data& data, const Workspace& work, Word* genome)
      : team_(team), data_(data), work_(work), genome_(genome) {}

  FABEVO_HD State& state() { return state_; }
  [[nodiscard]] FABEVO_HD bool done() const { return state_.phase == Phase::kDone; }

  FABEVO_HD void start(Random random, u32 trials) {
    add_required_views(team_, data_, genome_);
    solution().begin_loading();
    state_.position = random.below(data_.candidate_count);
    state_.salt = random.bits();
    // Each individual gets a penalty of its own, so that no one estimate traps the whole
    // population.
    const double multiplier =
        data_.budget_multiplier * random.between(kMinMultiplierShare, kMaxMultiplierShare);
    const double spread = random.between(0, kMaxPenaltySpread);
    state_.penalty = {Penalty::kNegligible + (multiplier * (1 - spread)),
                      Penalty::kNegligible + (multiplier * (1 + spread))};
    state_.final_trials = trials / kFinalDescentDivisor;
    state_.trials = trials - state_.final_trials;
    enter(Phase::kLoad);
  }

  FABEVO_HD u32 step() {
    if (state_.phase == Phase::kLoad) {
      load_next();
    } else {
      const Move move = state_.phase == Phase::kFitBudget ? drop_weakest() : try_next();
      if (move.joining != kNone) solution().add(move.joining);
      if (move.leaving != kNone) solution().drop(move.leaving);
    }
    return kWorkPerTrial + data_.subset_index.blocks;
  }

  /// Returns Score::unscored() if the genome was not yet loaded.
  FABEVO_HD Score finish() {
    if (state_.phase == Phase::kLoad) return Score::unscored();
    return score_from_sources(team_, data_, genome_, work_.first);
  }

 private:
  static constexpr u32 kWorkPerTrial = 128;
  /// An add, a drop or a swap.
  struct Move {
    u32 joining = kNone;
    u32 leaving = kNone;
  };

  [[nodiscard]] FABEVO_HD SolutionState<Team> solution() {
    return {team_, data_, work_, state_.totals, genome_};
  }

  FABEVO_HD void enter(Phase phase) {
    state_.phase = phase;
    state_.count = 0;
  }

  FABEVO_HD void load_next() {
    if (state_.count < solution().size()) return solution().load_member(state_.count++);
    solution().end_loading();
    enter(Phase::kPenalizedDescent);
  }

  /// Backward greedy repair: while over budget, the view that saves least for its space goes.
  FABEVO_HD Move drop_weakest() {
    ArgMin weakest;
    if (solution().excess() > 0) {
      team_.for_each(solution().size(), [&](u32 position) {
        const u32 rank = solution().member(position);
        const u32 view = data_.view_at[rank];
        if (data_.space[view] == 0 || !solution().may_drop(view)) return;
        weakest.update(
            static_cast<double>(solution().loss(rank)) / static_cast<double>(data_.space[view]),
            view);
      });
      weakest = team_.argmin(weakest);
    }
    if (weakest.found()) return {kNone, weakest.index};
    state_.penalty = {Penalty::kNegligible, Penalty::kProhibitive};
    state_.trials = state_.final_trials;
    enter(Phase::kFinalDescent);
    return {};
  }

  /// First-improvement descent: goes round this individual's candidates, until a whole round finds
  /// no improving move or the trials are used.
  FABEVO_HD Move try_next() {
    if constexpr (SpeculativeTeam<Team>) {
      if (!skip_rejected_trials()) return {};
    }
    while (state_.count < data_.candidate_count && state_.trials > 0) {
      const Candidate candidate = candidate_after(0);
      advance(1);
      if (!is_tried(candidate)) continue;
      --state_.trials;
      const u32 view = candidate.view;
      LossChanges changes(team_, work_);
      const u32 leaving = solution().has(view) ? try_drop(view) : try_add(team_, changes, view);
      if (leaving == kNone) return {};
      state_.count = 1;
      return {leaving != view ? view : kNone, leaving != data_.views ? leaving : kNone};
    }
    enter(state_.phase == Phase::kPenalizedDescent ? Phase::kFitBudget : Phase::kDone);
    return {};
  }

  /// Speculation: the team evaluates the next few trials at once, against the same plan, and passes
  /// over those before the first that may be accepted. A rejected trial changes nothing, so the
  /// search goes just as it would one trial at a time. Returns false if all were rejected.
  FABEVO_HD bool skip_rejected_trials() {
    const auto [candidates, trials, all_rejected] = team_.count_rejected(
        work_, data_.candidate_count - state_.count, state_.trials,
        [&](u32 offset) { return is_tried(candidate_after(offset)); },
        [&](u32 offset, auto& walkers, auto& changes) {
          const u32 view = candidate_after(offset).view;
          return (solution().has(view) ? try_drop(view) : try_add(walkers, changes, view)) == kNone;
        });
    advance(candidates);
    state_.trials -= trials;
    return !all_rejected;
  }

  /// The position that is `offset` after the next, where the offset is at most one round.
  [[nodiscard]] FABEVO_HD u32 position_after(u32 offset) const {
    const u32 position = state_.position + offset;
    return position < data_.candidate_count ? position : position - data_.candidate_count;
  }

  [[nodiscard]] FABEVO_HD Candidate candidate_after(u32 offset) const {
    return data_.candidates[position_after(offset)];
  }

  FABEVO_HD void advance(u32 candidates) {
    state_.position = position_after(candidates);
    state_.count += candidates;
  }

  /// Whether this individual tries a candidate.
  [[nodiscard]] FABEVO_HD bool is_tried(Candidate candidate) const {
    return test_bit(genome_, candidate.view) ||
           hash32(candidate.view ^ state_.salt) <= candidate.probability_u32;
  }

  [[nodiscard]] FABEVO_HD i64 space(u32 view) const { return static_cast<i64>(data_.space[view]); }

  /// Returns `view` if it should go, else kNone.
  [[nodiscard]] FABEVO_HD u32 try_drop(u32 view) {
    const i64 loss = solution().loss(data_.rank[view]);
    const bool pays = state_.penalty.delta(loss, solution().excess(), -space(view)) < 0;
    return pays && solution().may_drop(view) ? view : kNone;
  }

  /// Returns the view that `view` should replace, data.views if it should join, or else kNone.
  template <class Walkers, class Changes>
  FABEVO_HD u32 try_add(Walkers& walkers, Changes& changes, u32 view) {
    const i64 excess = solution().excess();
    const i64 change = solution().delta_of_add(walkers, changes, view);
    ArgMin best{state_.penalty.delta(change, excess, space(view)), data_.views};
    const auto try_swap = [&](u32 rank, i64 loss_change) {
      const u32 other = data_.view_at[rank];
      const double delta = state_.penalty.delta(change + solution().loss(rank) + loss_change,
                                                excess, space(view) - space(other));
      if (delta < 0 && solution().may_drop(other, data_.dimensions[view]))
        best.update(delta, other);
    };
    changes.for_each(try_swap);
    if (change < 0 && excess + space(view) > 0) {
      const u32 first = solution().first_member_with(static_cast<u64>(excess + space(view)));
      walkers.for_each(hd::min(kExtraSwapCandidates, solution().size() - first), [&](u32 i) {
        const u32 rank = solution().member(first + i);
        try_swap(rank, changes.of(rank));
      });
    }
    best = walkers.argmin(best);
    changes.clear();
    return best.value < 0 ? best.index : kNone;
  }

  Team& team_;
  const Data& data_;
  const Workspace& work_;
  Word* genome_;
  State state_{};
};

}  // namespace fabevo::lattice
