// The two half steps of the primal-dual method (primal_dual.hpp).
#pragma once

#include "kernels/problems/lattice/oracle/iterates.hpp"

namespace fabevo::lattice {

/// The dual step for one set of clients. A multiplier rises while the views below it supply less
/// than its client needs, and falls while they supply more. A query needs one source, and a view
/// needs refreshing as far as it is chosen. `length` and `averaging` are times kFixedOne.
template <class Loops>
void step_multipliers(Loops& loops, const Iterates& state, bool of_updates, ViewList in_use,
                      i64 length, i64 averaging) {
  const Data data = state.data;
  const Clients clients = of_updates ? state.clients.updates : state.clients.queries;
  const Multipliers multipliers = of_updates ? state.of_updates : state.of_queries;
  const i64* fraction = state.extrapolated;
  loops.for_each_bidder(data, clients, in_use, [=] FABEVO_LAMBDA(u32 view, u32 client) {
    multipliers.supply[client] += fraction[view];
  });
  loops.for_each(data.views, [=] FABEVO_LAMBDA(u32 client) {
    const u64 bid = clients.bid[client];
    i64 shortfall = (of_updates ? fraction[client] : kFixedOne) - multipliers.supply[client];
    if (!of_updates && fraction[client] != 0 && bid > scaled_rows(data, client))
      shortfall -= fraction[client];
    multipliers.supply[client] = 0;

    // The diagonal preconditioner: a step is in proportion to the height above the floor, and to a
    // little of the floor so that a multiplier can leave it.
    constexpr u64 kFloorDivisor = 16;
    const u64 floor = multipliers.floor[client];
    const u64 scale = bid - floor + (floor / kFloorDivisor);
    const i64 share =
        hd::min(shortfall < 0 ? -shortfall : shortfall, i64{kFixedOne}) * length / kFixedOne;
    const u64 change = interpolate(0, scale, share);
    const u64 moved = shortfall < 0 ? bid - hd::min(change, bid - floor)
                                    : hd::min(bid + change, scaled_base_rows(data));
    clients.set(client, moved);
    multipliers.average[client] = interpolate(multipliers.average[client], moved, averaging);
  });
  refresh_ceilings(loops, data, Bids(clients));
}

/// Lists the views of the core that supply any client.
template <class Loops>
ViewList list_in_use(Loops& loops, const Iterates& state, const ViewList core) {
  const i64* fraction = state.extrapolated;
  return {state.list, loops.select(
                          core.count,
                          [=] FABEVO_LAMBDA(u32 i) {
                            return fraction[core.views[i]] != 0 ? core.views[i] : kNone;
                          },
                          state.list)};
}

/// The primal step, once the core has had its benefit summed: each fraction moves along its reduced
/// cost, relative to its benefit or its charge, whichever is greater.
struct PrimalStep {
  Iterates state;
  ViewList core;
  double length;
  double last_multiplier;  ///< The multiplier of the budget before this step.

  /// The next fraction of a view of the core, if the multiplier of the budget becomes this.
  [[nodiscard]] FABEVO_HD double fraction(u32 position, double multiplier) const {
    const u32 view = core.views[position];
    if (state.is_kept(view)) return 1;
    const auto benefit = static_cast<double>(state.clients.benefit(state.data, view, position));
    const auto refresh = static_cast<double>(state.refresh_charge(view));
    const double size = state.size(view);
    const double scale = hd::max(hd::max(benefit, refresh + (last_multiplier * size)), 1.0);
    const double moved =
        state.fraction[view] + (length * (benefit - refresh - (multiplier * size)) / scale);
    return hd::min(hd::max(moved, 0.0), 1.0);
  }
};

/// The share of the free space by which the next fractions would exceed it. It falls as
/// `multiplier` rises.
template <class Loops>
double excess_after(Loops& loops, const PrimalStep step, double multiplier) {
  constexpr double kWhole = 0x1p52;
  const double per_unit = kWhole / static_cast<double>(hd::max(step.state.free_space, u64{1}));
  const u128 used = loops.sum(step.core.count, [=] FABEVO_LAMBDA(u32 position) {
    return static_cast<u64>(step.fraction(position, multiplier) *
                            step.state.size(step.core.views[position]) * per_unit);
  });
  return (static_cast<double>(used) / kWhole) - 1;
}

/// Projects onto the budget: returns the multiplier at which the next fractions just fill it. The
/// root is bracketed from the last multiplier outwards, and then found by false position. It is
/// sought within a factor of four, which is also how a budget that does not bind sends it to zero.
template <class Loops>
double project_onto_budget(Loops& loops, const PrimalStep& step) {
  constexpr double kTolerance = 1e-4;
  constexpr u32 kMaxRefinements = 4;
  struct Point {
    double multiplier;
    double excess;
  };
  const auto at = [&](double multiplier) {
    return Point{multiplier, excess_after(loops, step, multiplier)};
  };
  Point near = at(step.last_multiplier);
  if (std::abs(near.excess) < kTolerance) return near.multiplier;
  const bool over = near.excess > 0;
  Point far = near;
  for (const double factor : {1.02, 1.25, 4.0}) {
    near = far;
    far = at(over ? step.last_multiplier * factor : step.last_multiplier / factor);
    if ((far.excess > 0) != over) break;
  }
  if ((far.excess > 0) == over) return far.multiplier;
  Point root = far;
  for (u32 i = 0; i < kMaxRefinements && std::abs(root.excess) >= kTolerance; ++i) {
    root = at(near.multiplier +
              ((far.multiplier - near.multiplier) * near.excess / (near.excess - far.excess)));
    ((root.excess > 0) == over ? near : far) = root;
  }
  return root.multiplier;
}

template <class Loops>
void step_fractions(Loops& loops, const PrimalStep step, double multiplier, double averaging) {
  loops.for_each(step.core.count, [=] FABEVO_LAMBDA(u32 position) {
    const Iterates& state = step.state;
    const u32 view = step.core.views[position];
    const double moved = step.fraction(position, multiplier);
    state.extrapolated[view] = to_fixed((2 * moved) - state.fraction[view]);
    state.fraction[view] = moved;
  });
  double* average = step.state.average_fraction;
  const double* fraction = step.state.fraction;
  loops.for_each(step.state.data.views, [=] FABEVO_LAMBDA(u32 view) {
    average[view] += averaging * (fraction[view] - average[view]);
  });
}

}  // namespace fabevo::lattice
