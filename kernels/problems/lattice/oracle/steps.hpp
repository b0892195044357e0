// The two half steps of the primal-dual method (primal_dual.hpp).
#pragma once

#include "kernels/common/sums.hpp"
#include "kernels/problems/lattice/oracle/core_graph.hpp"

namespace fabevo::lattice {

/// Adds to each client's supply the fractions of the other views that it bids for.
template <class Loops>
void find_supplies(Loops& loops, const Iterates state, const CoreGraph graph) {
  const Data data = state.data;
  if (graph.has_arcs) {
    loops.for_each(data.views, [=] FABEVO_LAMBDA(u32 client) {
      i64 for_query = 0;
      if (data.update_weight == 0) {
        graph.for_each_offer(client, state.clients.queries.bid[client],
                             [&](Offer offer) { for_query += offer.fraction; });
      } else {
        i64 for_update = 0;
        const BidPair bids(data, state.clients, client);
        graph.for_each_offer(client, bids.highest(), [&](Offer offer) {
          const BidPair::Use use = bids.use_of(offer.rows);
          for_query += use.query ? offer.fraction : 0;
          for_update += use.update ? offer.fraction : 0;
        });
        state.of_updates.supply[client] = for_update;
      }
      state.of_queries.supply[client] = for_query;
    });
    return;
  }
  const ViewList in_use{state.list, graph.core.count};
  loops.for_each(in_use.count, [=] FABEVO_LAMBDA(u32 position) {
    in_use.views[position] =
        graph.offers[position].fraction != 0 ? graph.core.views[position] : kNone;
  });
  const Bids bids = data.update_weight == 0 ? Bids(state.clients.queries) : graph.caps;
  loops.for_each_bidder(data, bids, in_use, [=] FABEVO_LAMBDA(u32 view, u32 client) {
    const BidPair::Use use =
        data.update_weight == 0
            ? BidPair::Use{true, false}
            : BidPair(data, state.clients, client).use_of(scaled_rows(data, view));
    if (use.query) state.of_queries.supply[client] += state.extrapolated[view];
    if (use.update) state.of_updates.supply[client] += state.extrapolated[view];
  });
}

/// The dual step for one set of clients. A multiplier rises while the views below it supply less
/// than its client needs, and falls while they supply more. A query needs one source, and a view
/// needs refreshing as far as it is chosen. `length` and `averaging` are times kFixedOne.
template <class Loops>
void step_multipliers(Loops& loops, const Iterates& state, const CoreGraph graph, bool of_updates,
                      i64 length, i64 averaging) {
  const Data data = state.data;
  const Clients clients = of_updates ? state.clients.updates : state.clients.queries;
  const Multipliers multipliers = of_updates ? state.of_updates : state.of_queries;
  const i64* fraction = state.extrapolated;
  loops.for_each(data.views, [=] FABEVO_LAMBDA(u32 client) {
    const u64 bid = clients.bid[client];
    i64 shortfall = (of_updates ? fraction[client] : kFixedOne) - multipliers.supply[client];
    multipliers.supply[client] = 0;
    if (!of_updates && fraction[client] != 0 && bid > scaled_rows(data, client))
      shortfall -= fraction[client];

    // The diagonal preconditioner: a step is in proportion to the height above the floor, and to a
    // little of the floor so that a multiplier can leave it. Where sources lie close together, the
    // height of the cap is the finer measure.
    constexpr u64 kFloorDivisor = 16;
    const u64 floor = multipliers.floor[client];
    const u64 cap = graph.caps.bid[client];
    const u64 scale = hd::min(2 * (bid - floor + (floor / kFloorDivisor)), cap - floor);
    const i64 share =
        hd::min(shortfall < 0 ? -shortfall : shortfall, i64{kFixedOne}) * length / kFixedOne;
    const u64 change = interpolate(0, scale, share);
    const u64 moved =
        shortfall < 0 ? bid - hd::min(change, bid - floor) : hd::min(bid + change, cap);
    clients.set(client, moved);
    multipliers.average[client] = interpolate(multipliers.average[client], moved, averaging);
  });
  if (!graph.has_arcs) refresh_ceilings(loops, data, Bids(clients));
}

/// The primal step, once the core has had its benefit summed: each fraction moves along its reduced
/// cost, relative to its benefit or its charge, whichever is greater.
struct PrimalStep {
  Iterates state;
  CoreGraph graph;
  double length;
  /// Drives each fraction away from one half, by this share of its distance.
  double reinforcement;
  double* budget_multiplier;  ///< The last step's, and then this one's.
  Sums* space;  ///< Scratch: the space that the fractions take at each trial multiplier.

  /// A view's next fraction, as a function of the budget's next multiplier.
  struct Response {
    double at_zero;
    double slope;

    [[nodiscard]] FABEVO_HD double at(double multiplier) const {
      return hd::min(hd::max(at_zero - (slope * multiplier), 0.0), 1.0);
    }
  };

  [[nodiscard]] FABEVO_HD Response response(u32 position) const {
    const u32 view = graph.core.views[position];
    if (state.is_kept(view)) return {1, 0};
    const auto benefit = static_cast<double>(state.clients.benefit(state.data, view, position));
    const auto refresh = static_cast<double>(state.refresh_charge(view));
    const double size = state.size(view);
    const double scale = hd::max(hd::max(benefit, refresh + (budget_multiplier[0] * size)), 1.0);
    const double step = length / scale;
    const double now = state.fraction[view];
    return {now + (reinforcement * (now - 0.5)) + (step * (benefit - refresh)), step * size};
  }

  /// The multipliers that the projection tries, in ascending order. They are densest near the last
  /// one, and reach to a factor of four, which is also how a budget that does not bind sends it to
  /// zero.
  [[nodiscard]] FABEVO_HD double trial_multiplier(u32 trial) const {
    constexpr u32 kHalf = Sums::kCount / 2;
    const u32 away = trial < kHalf ? kHalf - 1 - trial : trial - kHalf;
    const double near = away == 0 ? 1.004 : 1.03;
    const double far = away == 2 ? 1.25 : 4.0;
    const double factor = away < 2 ? near : far;
    return budget_multiplier[0] * (trial < kHalf ? 1 / factor : factor);
  }
};

/// Projects onto the budget: finds the multiplier at which the next fractions just fill it. One
/// reduction gives their space at every trial multiplier, and the root is interpolated.
template <class Loops>
void project_onto_budget(Loops& loops, const PrimalStep step) {
  // The free space counts as this. No view takes more, so the sums cannot overflow.
  constexpr double kWhole = 0x1p36;
  const double per_unit = kWhole / static_cast<double>(hd::max(step.state.free_space, u64{1}));
  loops.sum_each(
      step.graph.core.count,
      [=] FABEVO_LAMBDA(u32 position) {
        const PrimalStep::Response response = step.response(position);
        const double size = step.state.size(step.graph.core.views[position]) * per_unit;
        Sums space{};
        FABEVO_UNROLL
        for (u32 trial = 0; trial < Sums::kCount; ++trial)
          space.of[trial] = static_cast<i64>(response.at(step.trial_multiplier(trial)) * size);
        return space;
      },
      step.space);
  loops.for_each(1, [=] FABEVO_LAMBDA(u32 /*only*/) {
    const auto excess = [&](u32 trial) {
      return static_cast<double>(step.space->of[trial]) - kWhole;
    };
    u32 fitting = 0;
    while (fitting + 1 < Sums::kCount && excess(fitting) > 0) ++fitting;
    double root = step.trial_multiplier(fitting);
    if (fitting != 0 && excess(fitting) <= 0) {
      const double over = step.trial_multiplier(fitting - 1);
      root = over + ((root - over) * excess(fitting - 1) / (excess(fitting - 1) - excess(fitting)));
    }
    step.budget_multiplier[1] = root;
  });
}

template <class Loops>
void step_fractions(Loops& loops, const PrimalStep step, double averaging) {
  loops.for_each(step.graph.core.count, [=] FABEVO_LAMBDA(u32 position) {
    const Iterates& state = step.state;
    const u32 view = step.graph.core.views[position];
    const double moved = step.response(position).at(step.budget_multiplier[1]);
    step.graph.offers[position].fraction = state.extrapolated[view] =
        to_fixed((2 * moved) - state.fraction[view]);
    state.fraction[view] = moved;
  });
  double* average = step.state.average_fraction;
  const double* fraction = step.state.fraction;
  double* multiplier = step.budget_multiplier;
  loops.for_each(averaging != 0 ? step.state.data.views : 1, [=] FABEVO_LAMBDA(u32 view) {
    average[view] += averaging * (fraction[view] - average[view]);
    if (view == 0) multiplier[0] = multiplier[1];
  });
}

/// Goes back to the averages, which are the best solution that there is.
template <class Loops>
void restart_from_averages(Loops& loops, const Iterates state, const CoreGraph graph) {
  loops.for_each(state.data.views, [=] FABEVO_LAMBDA(u32 client) {
    const u64 cap = graph.caps.bid[client];
    state.clients.queries.set(client, hd::min(state.of_queries.average[client], cap));
    if (state.data.update_weight != 0)
      state.clients.updates.set(client, hd::min(state.of_updates.average[client], cap));
  });
  loops.for_each(graph.core.count, [=] FABEVO_LAMBDA(u32 position) {
    const u32 view = graph.core.views[position];
    state.fraction[view] = state.average_fraction[view];
    graph.offers[position].fraction = state.extrapolated[view] = to_fixed(state.fraction[view]);
  });
}

/// Steps only scale the multiplier of the budget, so it restarts from the knapsack's if it is at or
/// near zero.
template <class Loops>
void restart_budget_multiplier(Loops& loops, double* multiplier, double of_knapsack) {
  loops.for_each(1, [=] FABEVO_LAMBDA(u32 /*only*/) {
    constexpr double kNearZero = 1.0 / 16;
    if (*multiplier < kNearZero * of_knapsack) *multiplier = of_knapsack;
  });
}

}  // namespace fabevo::lattice
