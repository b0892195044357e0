// A set of chosen views, with delta evaluation of every add, drop and swap, as in the fast
// interchange heuristic for facility location.
//
// A view's part of the cost depends only on whether it is chosen and on its smallest *other* chosen
// source. Keeping each view's two smallest sources therefore evaluates a drop at once, and an add,
// together with every swap for it, in one walk over the queries that the new view answers.
//
// Costs here are in the search's units (see Data). They are exact multiples of the true cost unless
// that needs more than 61 bits, and are then rounded down term by term.
#pragma once

#include "kernels/common/arena.hpp"
#include "kernels/common/team.hpp"
#include "kernels/problems/lattice/evaluate.hpp"

namespace fabevo::lattice {

/// The arrays of one local search.
struct SearchWorkspace {
  FABEVO_HD SearchWorkspace(const Data& data, Arena& arena)
      : first(arena.take<u32>(std::size_t{data.subset_index.blocks} * kTileWidth)),
        second(arena.take<u32>(std::size_t{data.subset_index.blocks} * kTileWidth)),
        loss(arena.take<i64>(data.views)),
        loss_change(arena.take<i64>(data.views)),
        member_columns(arena.take<u64>(data.views)),
        members(arena.take<u32>(data.views)),
        is_swap_candidate(arena.take<u32>(data.views)),
        swap_candidates(arena.take<u32>(data.views)),
        swap_candidate_count(arena.take<u32>(1)) {}

  u32* first;              ///< Per view: the rank of its smallest other source.
  u32* second;             ///< Per view: the rank of its second smallest other source.
  i64* loss;               ///< Per rank: what dropping that chosen view would add to the cost.
  i64* loss_change;        ///< Per rank: how that changes if the view on trial is added first.
  u64* member_columns;     ///< The columns of `members`.
  u32* members;            ///< The ranks of the chosen views, ascending.
  u32* is_swap_candidate;  ///< Per rank: whether it is in `swap_candidates`.
  u32* swap_candidates;    ///< The ranks with a loss_change, in no fixed order.
  u32* swap_candidate_count;
};

/// How a view on trial would change the loss of each member, in the workspace's arrays.
template <class Team>
class LossChanges {
 public:
  FABEVO_HD LossChanges(Team& team, const SearchWorkspace& work) : team_(team), work_(work) {}

  FABEVO_HD void add(u32 rank, i64 change) {
    team_.atomic_add(&work_.loss_change[rank], change);
    if (team_.atomic_exchange(&work_.is_swap_candidate[rank], 1) == 0) {
      work_.swap_candidates[team_.atomic_add(work_.swap_candidate_count, 1U)] = rank;
    }
  }

  [[nodiscard]] FABEVO_HD i64 of(u32 rank) const { return work_.loss_change[rank]; }

  /// Shares out `visit(rank, change)` for the members that have had an add().
  template <class Visit>
  FABEVO_HD void for_each(Visit visit) const {
    team_.for_each(*work_.swap_candidate_count,
                   [&](u32 i) { visit(work_.swap_candidates[i], of(work_.swap_candidates[i])); });
  }

  /// Leaves the arrays all zero for the next trial. It must follow a sync or a reduction.
  FABEVO_HD void clear() {
    for_each([&](u32 rank, i64 /*change*/) {
      work_.loss_change[rank] = 0;
      work_.is_swap_candidate[rank] = 0;
    });
    team_.single([&] { *work_.swap_candidate_count = 0; });
  }

 private:
  Team& team_;
  const SearchWorkspace& work_;
};

/// What a SolutionState keeps beside its workspace.
struct SolutionTotals {
  i128 excess;          ///< Space over the budget.
  u64 sole_dimensions;  ///< The required dimensions that just one member has.
  u32 size;
};

/// The chosen views of one local search, and the delta of each move.
template <class Team>
class SolutionState {
 public:
  /// Refers to `work`, `totals` and `genome`, which it keeps in step.
  FABEVO_HD SolutionState(Team& team, const Data& data, const SearchWorkspace& work,
                          SolutionTotals& totals, Word* genome)
      : team_(team), data_(data), work_(work), totals_(totals), genome_(genome) {}

  // Loading the genome takes these calls in turn, and the second for each position below size().
  FABEVO_HD void begin_loading() {
    clear();
    list_members();
  }
  FABEVO_HD void load_member(u32 position) {
    const u32 rank = member(position);
    team_.for_each_answered(data_.view_at[rank], work_.second, rank + 1,
                            [&](u32 query) { offer_source(query, rank); });
  }
  FABEVO_HD void end_loading() {
    team_.sync();
    team_.for_each(data_.views, [&](u32 view) { account(view, 1); });
    team_.sync();
    count_dimensions();
  }

  [[nodiscard]] FABEVO_HD bool has(u32 view) const { return test_bit(genome_, view); }
  [[nodiscard]] FABEVO_HD u32 size() const { return totals_.size; }
  [[nodiscard]] FABEVO_HD u32 member(u32 position) const { return work_.members[position]; }
  [[nodiscard]] FABEVO_HD i64 loss(u32 rank) const { return work_.loss[rank]; }

  /// Space over the budget, or under it if negative; cut off far beyond the size of any view.
  [[nodiscard]] FABEVO_HD i64 excess() const {
    constexpr i128 kFar = i128{1} << 61;
    return static_cast<i64>(hd::max(-kFar, hd::min(totals_.excess, kFar)));
  }

  /// Whether `view` may go, if a view with `arriving_dimensions` comes in its place.
  [[nodiscard]] FABEVO_HD bool may_drop(u32 view, u64 arriving_dimensions = 0) const {
    if (test_bit(data_.kept, view)) return false;
    const u64 at_risk = totals_.sole_dimensions & ~arriving_dimensions;
    return at_risk == 0 || (data_.dimensions[view] & at_risk) == 0;
  }

  /// The position of the first member that takes at least `space`, or size(). Members are in order
  /// of rows, so with a budget in bytes it is only near that one.
  [[nodiscard]] FABEVO_HD u32 first_member_with(u64 space) const {
    return partition_point([&](u32 rank) { return data_.space[data_.view_at[rank]] < space; });
  }

  FABEVO_HD void add(u32 view) {
    const u32 rank = data_.rank[view];
    const u32 position = position_of(rank);
    shift_members(position + 1, position, totals_.size - position);
    team_.single([&] {
      work_.members[position] = rank;
      work_.member_columns[position] = data_.subset_index.columns[view];
      toggle(view);
    });
    ++totals_.size;
    totals_.excess += data_.space[view];
    team_.for_each_answered(view, work_.second, rank + 1, [&](u32 query) {
      account(query, -1);
      offer_source(query, rank);
      account(query, 1);
    });
    team_.sync();
    count_dimensions();
  }

  FABEVO_HD void drop(u32 view) {
    const u32 rank = data_.rank[view];
    const u32 position = position_of(rank);
    --totals_.size;
    totals_.excess -= data_.space[view];
    shift_members(position, position + 1, totals_.size - position);
    team_.single([&] { toggle(view); });
    team_.for_each_answered(view, work_.second, rank, [&](u32 query) {
      account(query, -1);
      if (work_.first[query] == rank) work_.first[query] = work_.second[query];
      work_.second[query] = next_source(query, position);
      account(query, 1);
    });
    team_.sync();
    count_dimensions();
  }

  /// Returns what adding `view` would do to the cost, and notes in `changes` what it would do to
  /// the
  /// loss of each member. `walkers` is the team, or a part of it. The plan is not touched.
  template <class Walkers, class Changes>
  FABEVO_HD i64 delta_of_add(Walkers& walkers, Changes& changes, u32 view) const {
    const u32 rank = data_.rank[view];
    const auto note = [&](u32 member_rank, i64 loss_change) {
      if (loss_change != 0)
        changes.add(member_rank, loss_change);  // It is zero for the fact table.
    };
    i64 change = 0;
    walkers.for_each_answered(view, work_.second, rank + 1, [&](u32 query) {
      const ViewCost cost = view_cost(query, has(query));
      const u32 first = work_.first[query];
      const i64 with_second = cost(work_.second[query]);
      const i64 with_view = cost(rank);
      const i64 with_first = cost(first);
      change += hd::min(with_view - with_first, i64{0});
      note(first, hd::max(with_view, with_first) - with_second);
      if (rank < first && has(query)) {
        const ViewCost unchosen = view_cost(query, false);
        note(data_.rank[query], (unchosen(rank) - with_view) - (unchosen(first) - with_first));
      }
    });
    walkers.for_each(1, [&](u32 /*leader*/) {
      const ViewCost before = view_cost(view, false);
      const ViewCost after = view_cost(view, true);
      const u32 first = work_.first[view];
      const u32 second = work_.second[view];
      const i64 own_change = after(first) - before(first);
      change += own_change;
      note(first, (after(second) - before(second)) - own_change);
    });
    return walkers.sum(change);
  }

 private:
  /// One view's share of the cost, as a function of the rank of its smallest other source.
  struct ViewCost {
    const Data& data;
    u64 weight;
    u32 own_rank;  // kNone unless the view is chosen.

    FABEVO_HD i64 operator()(u32 source) const {
      if (own_rank == kNone) return scan(weight, source);
      return scan(weight, hd::min(source, own_rank)) +
             scan(data.update_weight << data.weight_shift, source);
    }

    [[nodiscard]] FABEVO_HD i64 scan(u64 times, u32 rank) const {
      return static_cast<i64>(multiply_high(times, data.scan_rows[rank] << data.rows_shift));
    }
  };

  [[nodiscard]] FABEVO_HD ViewCost view_cost(u32 view, bool chosen) const {
    return {data_, data_.weight[view] << data_.weight_shift, chosen ? data_.rank[view] : kNone};
  }

  /// Enters (sign 1) or withdraws (sign -1) what one view contributes to the losses.
  FABEVO_HD void account(u32 view, i64 sign) {
    const ViewCost cost = view_cost(view, has(view));
    const u32 first = work_.first[view];
    const i64 now = cost(first);
    if (first != data_.views) {
      team_.atomic_add(&work_.loss[first], sign * (cost(work_.second[view]) - now));
    }
    if (has(view)) {
      team_.atomic_add(&work_.loss[data_.rank[view]], sign * (view_cost(view, false)(first) - now));
    }
  }

  FABEVO_HD void toggle(u32 view) {
    account(view, -1);
    flip_bit(genome_, view);
    account(view, 1);
  }

  /// `rank` must be below the query's second source.
  FABEVO_HD void offer_source(u32 query, u32 rank) {
    work_.second[query] = hd::max(work_.first[query], rank);
    work_.first[query] = hd::min(work_.first[query], rank);
  }

  /// The first member from `position` on that answers `query`, but for itself and its first source.
  [[nodiscard]] FABEVO_HD u32 next_source(u32 query, u32 position) const {
    const u64 columns = data_.subset_index.columns[query];
    for (; position < totals_.size; ++position) {
      if (!answers(work_.member_columns[position], columns)) continue;
      const u32 rank = member(position);
      if (rank != work_.first[query] && rank != data_.rank[query]) return rank;
    }
    return data_.views;
  }

  template <class IsBefore>
  [[nodiscard]] FABEVO_HD u32 partition_point(IsBefore is_before) const {
    u32 low = 0;
    for (u32 high = totals_.size; low < high;) {
      const u32 middle = (low + high) / 2;
      if (is_before(member(middle))) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  [[nodiscard]] FABEVO_HD u32 position_of(u32 rank) const {
    return partition_point([&](u32 other) { return other < rank; });
  }

  FABEVO_HD void shift_members(u32 to, u32 from, u32 count) {
    team_.move(work_.members + to, work_.members + from, count);
    team_.move(work_.member_columns + to, work_.member_columns + from, count);
  }

  FABEVO_HD void clear() {
    team_.for_each(data_.subset_index.blocks * kTileWidth, [&](u32 i) {
      work_.first[i] = work_.second[i] = data_.views;
      if (i >= data_.views) return;
      work_.loss[i] = work_.loss_change[i] = 0;
      work_.is_swap_candidate[i] = 0;
    });
    team_.single([&] { *work_.swap_candidate_count = 0; });
  }

  FABEVO_HD void list_members() {
    u128 space = 0;
    totals_.size = team_.compact(
        data_.views, [&](u32 rank) { return has(data_.view_at[rank]); },
        [&](u32 rank, u32 position) {
          const u32 view = data_.view_at[rank];
          work_.members[position] = rank;
          work_.member_columns[position] = data_.subset_index.columns[view];
          space += data_.space[view];
        });
    totals_.excess = static_cast<i128>(team_.sum(space)) - static_cast<i128>(data_.budget);
  }

  /// Finds the required dimensions that just one member has.
  FABEVO_HD void count_dimensions() {
    if (data_.required_dimensions == 0) return;
    u64 once = 0;
    u64 twice = 0;
    for (u32 position = 0; position < totals_.size && twice != data_.required_dimensions;
         ++position) {
      const u64 dimensions = data_.dimensions[data_.view_at[member(position)]];
      twice |= once & dimensions;
      once |= dimensions;
    }
    totals_.sole_dimensions = once & ~twice;
  }

  Team& team_;
  const Data& data_;
  const SearchWorkspace& work_;
  SolutionTotals& totals_;
  Word* genome_;
};

}  // namespace fabevo::lattice
