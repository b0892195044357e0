// One round of lazy greedy, which may add many views.
//
// Query cost is submodular, so a saving that was worked out earlier is an upper bound. A round
// evaluates the views with the best bounds again, and puts all in order. The *contenders* are those
// at the front, up to the first whose bound is not exact or that would not fit beside the others.
// One that shares no bidder with a better contender keeps its saving whatever becomes of those, so
// plain greedy would come to add it with just that saving. All such views are added at once.
//
// Update costs break submodularity: a new view can raise the savings of others. The bounds are then
// raised as well, and a round that is to be exact has one contender.
#pragma once

#include "kernels/common/score.hpp"
#include "kernels/problems/lattice/oracle/benefit_oracle.hpp"
#include "kernels/problems/lattice/oracle/plan_bids.hpp"

namespace fabevo::lattice {

/// What the host reads after a batch of rounds.
struct GreedyTotals {
  u128 room;   ///< What is left of the budget.
  i64 spent;   ///< The space that this round has taken, modulo 2^64.
  i64 added;   ///< Views, in all rounds.
  i64 outbid;  ///< Contenders that were not added, in all rounds.
  u64 is_over;
};

/// The state of lazy greedy in the back end's memory. A *candidate* is an index into `views`, and a
/// *place* one into `best`.
struct GreedyArrays : OracleArrays {
  u32 candidates;
  GreedyRules rules;
  double unit;  ///< cost_unit()

  // Per candidate.
  u32* views;         ///< Ascending, so that ties go to the lower view.
  double* saving;     ///< An upper bound, or what it saved if it has been added.
  double* density;    ///< That for each unit of space, or zero if it has been added.
  u32* exact_after;   ///< One more than GreedyTotals::added when it was last evaluated.
  u32* added_in;      ///< The round, or kNone.
  u64* refresh_rows;  ///< Its smallest source, as far as its bound allows for that.

  // Per place.
  u32* best;       ///< The candidates in order of density.
  u64* needed;     ///< The space of the views up to here, or the most if any is not exact.
  u64* outbid_in;  ///< The last round in which a better contender shared a bidder with it.

  // Per view.
  u32* place;
  u64* claim;  ///< The best ticket of those that the view bids for.

  GreedyTotals* totals;

  [[nodiscard]] FABEVO_HD bool is_open(u32 candidate) const {
    return density[candidate] > 0 && (rules.on_over_budget == OnOverBudget::kStop ||
                                      data.space[views[candidate]] <= totals->room);
  }

  [[nodiscard]] FABEVO_HD bool is_exact(u32 candidate) const {
    return exact_after[candidate] == totals->added + 1;
  }

  [[nodiscard]] FABEVO_HD bool adds_singly() const {
    return data.update_weight != 0 && rules.is_exact;
  }

  FABEVO_HD void set_saving(u32 candidate, double value) const {
    saving[candidate] = value;
    density[candidate] = per_unit_of_space(data, value, views[candidate]);
  }
};

template <class Loops>
GreedyArrays allocate_greedy(Loops& loops, const OracleArrays& arrays) {
  const u32 views = arrays.data.views;
  const auto numbers = [&] { return loops.template allocate<u32>(views); };
  const auto words = [&] { return loops.template allocate<u64>(views); };
  const auto reals = [&] { return loops.template allocate<double>(views); };
  return {arrays,    0,
          {},        cost_unit(arrays.data),
          numbers(), reals(),
          reals(),   numbers(),
          numbers(), arrays.data.update_weight != 0 ? words() : nullptr,
          numbers(), words(),
          words(),   numbers(),
          words(),   loops.template allocate<GreedyTotals>(1)};
}

/// Begins from the views and the bounds that the host has written.
template <class Loops>
void start_greedy(Loops& loops, const GreedyArrays state, u128 room) {
  loops.for_each(state.candidates, [=] FABEVO_LAMBDA(u32 candidate) {
    state.set_saving(candidate, state.saving[candidate]);
    state.exact_after[candidate] = 0;
    state.added_in[candidate] = kNone;
    if (state.data.update_weight != 0)
      state.refresh_rows[candidate] = state.sources.first[state.views[candidate]];
    if (candidate == 0) *state.totals = {room, 0, 0, 0, 0};
  });
}

/// Makes exact the bounds of the first `width` places. Returns false if stopped.
template <class Loops>
bool evaluate_best(Loops& loops, const GreedyArrays state, u32 width, const StopToken& stop) {
  loops.for_each(width, [=] FABEVO_LAMBDA(u32 place) {
    const u32 candidate = state.best[place];
    const bool is_due = state.is_open(candidate) && !state.is_exact(candidate);
    state.list[place] = is_due ? state.views[candidate] : kNone;
  });
  if (!sum_benefits(loops, state.data, state.clients, {state.list, width}, stop)) return false;
  loops.for_each(width, [=] FABEVO_LAMBDA(u32 place) {
    const u32 view = state.list[place];
    if (view == kNone) return;
    const u32 candidate = state.best[place];
    state.set_saving(candidate, state.unit * net_benefit(state, view, place));
    state.exact_after[candidate] = static_cast<u32>(state.totals->added + 1);
  });
  return true;
}

/// Orders the best `width` candidates, and leaves the contenders among them in `state.list`.
template <class Loops>
void list_contenders(Loops& loops, const GreedyArrays state, u32 width) {
  constexpr u64 kLast = ~u64{0};
  loops.list_least(
      state.candidates,
      [=] FABEVO_LAMBDA(u32 candidate) {
        return state.is_open(candidate) ? ~to_ordered(state.density[candidate]) : kLast;
      },
      width, state.best);
  loops.scan(
      width,
      [=] FABEVO_LAMBDA(u32 place) {
        const u32 candidate = state.best[place];
        const bool contends = state.is_open(candidate) && state.is_exact(candidate) &&
                              (place == 0 || !state.adds_singly());
        return contends ? state.data.space[state.views[candidate]] : kLast;
      },
      state.needed);
  loops.for_each(width, [=] FABEVO_LAMBDA(u32 place) {
    const u32 candidate = state.best[place];
    const bool contends = state.needed[place] != kLast && state.needed[place] <= state.totals->room;
    state.list[place] = contends ? state.views[candidate] : kNone;
    if (place == 0 && !contends && (!state.is_open(candidate) || state.is_exact(candidate)))
      state.totals->is_over = 1;
  });
}

/// Notes that a client bids for the contender at a place. Of any two for which it bids, the worse
/// is outbid. Tickets rise from round to round, so no claim need be cleared.
FABEVO_HD void claim_client(const GreedyArrays& state, u32 round, u32 place, u32 client) {
  if (state.data.weight[client] == 0) return;
  const u64 ticket = (u64{round} << 32) | ~place;
  const u64 other = state.claim[client];
  if (other >> 32 == round)
    atomic_raise(state.outbid_in[~static_cast<u32>(hd::min(ticket, other))], round);
  state.claim[client] = hd::max(ticket, other);
}

template <class Loops>
void claim_bidders(Loops& loops, const GreedyArrays state, u32 round, u32 width) {
  loops.for_each(width, [=] FABEVO_LAMBDA(u32 place) {
    const u32 view = state.list[place];
    if (view == kNone) return;
    state.place[view] = place;
    if (state.clients.queries.bid[view] > scaled_rows(state.data, view))
      claim_client(state, round, place, view);
  });
  loops.for_each_bidder(state.data, Bids(state.clients.queries), {state.list, width},
                        [=] FABEVO_LAMBDA(u32 view, u32 client) {
                          claim_client(state, round, state.place[view], client);
                        });
}

/// Raises the bounds after a round, if updates have a cost. A view under a new one may be cheaper
/// to refresh. One above it could refresh it, which only an exact search allows for.
template <class Loops>
void raise_bounds(Loops& loops, const GreedyArrays state) {
  loops.for_each(state.candidates, [=] FABEVO_LAMBDA(u32 candidate) {
    const Data& data = state.data;
    const u32 added = state.list[0];
    if (added == kNone || state.added_in[candidate] != kNone) return;
    const u32 view = state.views[candidate];
    const u64* first = state.sources.first;
    u64 rows = state.refresh_rows[candidate] - first[view];
    state.refresh_rows[candidate] = first[view];
    const u64* columns = data.subset_index.columns;
    if (state.adds_singly() && answers(columns[view], columns[added]))
      rows += first[added] - hd::min(first[added], scaled_rows(data, view));
    if (rows == 0) return;
    constexpr u64 kRoundingError = 1U << 12;  // Of a few costs as doubles.
    const u64 rise = multiply_high(data.update_weight << data.weight_shift, rows) + kRoundingError;
    state.set_saving(candidate, state.saving[candidate] + (state.unit * static_cast<double>(rise)));
  });
}

/// Adds the contenders that no better one shares a bidder with. Rounds are numbered from one.
template <class Loops>
void add_contenders(Loops& loops, const GreedyArrays state, u32 round, u32 width) {
  if (!state.adds_singly()) claim_bidders(loops, state, round, width);
  loops.for_each(width, [=] FABEVO_LAMBDA(u32 place) {
    const u32 view = state.list[place];
    if (view == kNone) return;
    if (state.outbid_in[place] == round) {
      state.list[place] = kNone;
      atomic_add_to(state.totals->outbid, 1);
      return;
    }
    state.density[state.best[place]] = 0;
    state.added_in[state.best[place]] = round;
    atomic_add_to(state.totals->added, 1);
    atomic_add_to(state.totals->spent, static_cast<i64>(state.data.space[view]));
  });
  add_views(loops, state, {state.list, state.adds_singly() ? 1 : width});
  if (state.data.update_weight != 0) raise_bounds(loops, state);
  loops.for_each(1, [=] FABEVO_LAMBDA(u32 /*only*/) {
    state.totals->room -= static_cast<u64>(state.totals->spent);
    state.totals->spent = 0;
  });
}

}  // namespace fabevo::lattice
