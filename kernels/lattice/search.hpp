// Repair and local search for view selection, for every back end.
//
// A search that must stay within the budget is soon stuck, since hardly a view fits. So this one
// first treats the budget as a price per row, which frees it to add, drop and swap on merit. It
// then drops what is over the budget, and last spends what is left.
#pragma once

#include "kernels/common/random.hpp"
#include "kernels/lattice/selection.hpp"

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

template <class Team>
class Search {
 public:
  FABEVO_HD Search(Team& team, const Data& data, Selection<Team>& selection, Random& random)
      : team_(team),
        data_(data),
        selection_(selection),
        position_(random.below(data.candidate_count)),
        salt_(random.bits()) {}

  /// Drops the view that saves least per row until the rest fit: backward greedy repair.
  FABEVO_HD void fit_budget() {
    while (selection_.excess() > 0 && !stopping()) {
      Choice weakest;
      team_.for_each(selection_.size(), [&](u32 position) {
        const u32 rank = selection_.member(position);
        const u32 view = data_.view_at[rank];
        if (data_.rows[view] == 0 || !selection_.may_drop(view)) return;
        weakest.offer(
            static_cast<double>(selection_.loss(rank)) / static_cast<double>(data_.rows[view]),
            view);
      });
      weakest = team_.least(weakest);
      if (!weakest.found()) return;
      selection_.drop(weakest.index);
    }
  }

  /// Goes round this individual's candidates, making each move of merit, until a whole round finds
  /// none or `trials` are used.
  FABEVO_HD void descend(const Tariff& tariff, u32 trials) {
    for (u32 idle = 0; idle < data_.candidate_count && trials > 0; ++idle) {
      const auto [view, odds] = data_.candidates[position_];
      if (++position_ == data_.candidate_count) position_ = 0;
      if (!selection_.has(view) && scramble(view ^ salt_) > odds) continue;
      if (stopping()) return;
      --trials;
      const u32 leaving = selection_.has(view) ? try_drop(tariff, view) : try_add(tariff, view);
      if (leaving == kNone) continue;
      idle = 0;
      if (leaving != view) selection_.add(view);
      if (leaving != data_.views) selection_.drop(leaving);
    }
  }

 private:
  static constexpr u32 kStepsPerStopCheck = 64;
  /// Beside its rivals, a new view is tried in place of this many of the smallest that make room.
  static constexpr u32 kRoomMakers = 4;

  FABEVO_HD bool stopping() {
    if (!stopped_ && ++steps_ % kStepsPerStopCheck == 0) stopped_ = team_.stopping();
    return stopped_;
  }

  [[nodiscard]] FABEVO_HD i64 rows(u32 view) const { return static_cast<i64>(data_.rows[view]); }

  /// Returns `view` if it should go, else kNone.
  [[nodiscard]] FABEVO_HD u32 try_drop(const Tariff& tariff, u32 view) const {
    const i64 loss = selection_.loss(data_.rank[view]);
    const bool pays = tariff.merit(loss, selection_.excess(), -rows(view)) < 0;
    return pays && selection_.may_drop(view) ? view : kNone;
  }

  /// Returns the view that `view` should replace, data.views if it should join, or else kNone.
  FABEVO_HD u32 try_add(const Tariff& tariff, u32 view) {
    const i64 excess = selection_.excess();
    const i64 change = selection_.begin_trial(view);
    Choice best{tariff.merit(change, excess, rows(view)), data_.views};
    const auto try_swap = [&](u32 rank) {
      const u32 other = data_.view_at[rank];
      const double merit =
          tariff.merit(change + selection_.loss_in_trial(rank), excess, rows(view) - rows(other));
      if (merit < 0 && selection_.may_drop(other, data_.dimensions[view])) best.offer(merit, other);
    };
    selection_.for_each_rival(try_swap);
    if (change < 0 && excess + rows(view) > 0) {
      const u32 first = selection_.first_member_with(static_cast<u64>(excess + rows(view)));
      team_.for_each(lesser(kRoomMakers, selection_.size() - first),
                     [&](u32 i) { try_swap(selection_.member(first + i)); });
    }
    best = team_.least(best);
    selection_.end_trial();
    return best.value < 0 ? best.index : kNone;
  }

  Team& team_;
  const Data& data_;
  Selection<Team>& selection_;
  u32 position_;
  u32 salt_;
  u32 steps_ = 0;
  bool stopped_ = false;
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

/// Repairs and improves `genome` in place, and returns its score.
template <class Team>
FABEVO_HD Score improve(Team& team, const Data& data, const SearchWorkspace& work, Word* genome,
                        Random& random, u32 trials) {
  add_required_views(team, data, genome);
  Selection<Team> selection(team, data, work, genome);
  if (!selection.complete()) return Score::unscored();
  Search<Team> search(team, data, selection, random);

  // Each individual gets prices of its own, so that no one estimate traps the whole population.
  const double price = data.row_price * random.between(0.6, 1.4);
  const double spread = random.between(0, 0.9);
  const double floor = Tariff::kNegligible;
  search.descend({floor + (price * (1 - spread)), floor + (price * (1 + spread))},
                 trials - (trials / 3));
  search.fit_budget();
  search.descend({floor, Tariff::kProhibitive}, trials / 3);
  return score_from_sources(team, data, genome, work.first);
}

}  // namespace fabevo::lattice
