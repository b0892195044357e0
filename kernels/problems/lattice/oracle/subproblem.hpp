// The Lagrangian subproblem. With "each client reads from one source" relaxed, what is left is a
// fractional knapsack over the views, whose profits are their benefits at the multipliers.
#pragma once

#include "kernels/problems/lattice/oracle/iterates.hpp"

namespace fabevo::lattice {

/// Swaps the multipliers with their averages.
template <class Loops>
void swap_with_averages(Loops& loops, const Iterates state) {
  loops.for_each(state.data.views, [=] FABEVO_LAMBDA(u32 view) {
    const auto swap = [&](const Clients& clients, u64* average) {
      const u64 bid = clients.bid[view];
      clients.set(view, average[view]);
      average[view] = bid;
    };
    swap(state.clients.queries, state.of_queries.average);
    if (state.data.update_weight != 0) swap(state.clients.updates, state.of_updates.average);
  });
  refresh_ceilings(loops, state.data, state.clients);
}

/// Lists the views that are kept, or that fit beside those.
template <class Loops>
u32 list_eligible(Loops& loops, const Iterates state, u32* list) {
  return loops.select(
      state.data.views,
      [=] FABEVO_LAMBDA(u32 view) { return state.is_eligible(view) ? view : kNone; }, list);
}

/// The Lagrangian subproblem, once every eligible view has had its benefit summed. Costs are in
/// fixed point.
struct Subproblem {
  Iterates state;
  ViewList eligible;

  /// An upper bound on a view's benefit less its refresh charge. The cost of each client, in each
  /// of the two sets, was rounded down by less than one.
  [[nodiscard]] FABEVO_HD i64 profit(u32 position) const {
    const u32 view = eligible.views[position];
    return state.clients.benefit(state.data, view, position) - state.refresh_charge(view) +
           (2 * i64{state.data.views});
  }

  [[nodiscard]] FABEVO_HD double size(u32 position) const {
    return state.size(eligible.views[position]);
  }
  [[nodiscard]] FABEVO_HD double density(u32 position) const {
    return static_cast<double>(profit(position)) / size(position);
  }
};

/// The multiplier of the budget: the profit per unit of space of the knapsack's critical view,
/// which is the first by that measure that does not fit. Zero if all do. `sums` is scratch for
/// every view.
template <class Loops>
double critical_density(Loops& loops, const Subproblem subproblem, u64* sums) {
  u32* order = subproblem.state.list;
  const u32 count = loops.select(
      subproblem.eligible.count,
      [=] FABEVO_LAMBDA(u32 position) {
        return subproblem.profit(position) > 0 && subproblem.size(position) > 0 ? position : kNone;
      },
      order);
  loops.sort(order, count,
             [=] FABEVO_LAMBDA(u32 position) { return ~to_ordered(subproblem.density(position)); });
  loops.scan(
      count, [=] FABEVO_LAMBDA(u32 i) { return static_cast<u64>(subproblem.size(order[i])); },
      sums);
  // Only the critical view has a term that is not zero.
  const u128 bits = loops.sum(count, [=] FABEVO_LAMBDA(u32 i) {
    const u64 room = subproblem.state.free_space;
    const bool critical = sums[i] > room && (i == 0 || sums[i - 1] <= room);
    return critical ? to_ordered(subproblem.density(order[i])) : 0;
  });
  return from_ordered(static_cast<u64>(bits));
}

/// The Lagrangian function without the term of the budget: what the queries pay, less the profit of
/// each view beyond the charge for its space. It is a bound for any `multiplier`.
template <class Loops>
double lagrangian(Loops& loops, const Subproblem subproblem, double multiplier) {
  const Iterates& state = subproblem.state;
  const u64* paid = state.clients.queries.cost;
  const u128 income =
      loops.sum(state.data.views, [=] FABEVO_LAMBDA(u32 view) { return paid[view]; });
  // A kept view's profit may be negative, so each term is raised by this, which no cost reaches.
  constexpr i64 kOffset = i64{1} << 62;
  const u128 surplus = loops.sum(subproblem.eligible.count, [=] FABEVO_LAMBDA(u32 position) {
    constexpr double kRoundingDown = 1 - 0x1p-50;
    const double charge = hd::min(multiplier * subproblem.size(position) * kRoundingDown, 0x1p62);
    const i64 beyond = subproblem.profit(position) - static_cast<i64>(charge);
    const bool kept = subproblem.state.is_kept(subproblem.eligible.views[position]);
    return static_cast<u64>(kOffset + (kept ? beyond : hd::max(beyond, i64{0})));
  });
  return static_cast<double>(
      static_cast<i128>(income + (u128{kOffset} * subproblem.eligible.count) - surplus));
}

/// Keeps the multipliers, and the reduced cost of each eligible view, as those of the best bound.
template <class Loops>
void keep_as_best(Loops& loops, const Subproblem subproblem, double multiplier) {
  const double unit = cost_unit(subproblem.state.data);
  loops.for_each(subproblem.state.data.views, [=] FABEVO_LAMBDA(u32 view) {
    const Iterates& state = subproblem.state;
    state.best_multiplier[view] = state.clients.queries.bid[view];
    state.best_reduced_cost[view] = state.is_kept(view) ? -HUGE_VAL : HUGE_VAL;
  });
  loops.for_each(subproblem.eligible.count, [=] FABEVO_LAMBDA(u32 position) {
    const u32 view = subproblem.eligible.views[position];
    if (subproblem.state.is_kept(view)) return;
    subproblem.state.best_reduced_cost[view] =
        unit * ((multiplier * subproblem.size(position)) -
                static_cast<double>(subproblem.profit(position)));
  });
}

/// Updates each view's ratio, and lists the core: the views in use, and those of `least_ratio`.
template <class Loops>
u32 list_core(Loops& loops, const Subproblem subproblem, double multiplier, double least_ratio,
              u32* core) {
  return loops.select(
      subproblem.eligible.count,
      [=] FABEVO_LAMBDA(u32 position) {
        const Iterates& state = subproblem.state;
        const u32 view = subproblem.eligible.views[position];
        const auto benefit = static_cast<double>(state.clients.benefit(state.data, view, position));
        const double charge =
            static_cast<double>(state.refresh_charge(view)) + (multiplier * state.size(view));
        state.ratio[view] = benefit > 0 ? benefit / hd::max(charge, benefit / 2) : 0;
        const bool in_use = state.fraction[view] > 0 || state.extrapolated[view] != 0;
        return in_use || state.ratio[view] > least_ratio ? view : kNone;
      },
      core);
}

}  // namespace fabevo::lattice
