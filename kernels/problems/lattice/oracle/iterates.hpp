#pragma once

#include "kernels/problems/lattice/oracle/sources.hpp"

namespace fabevo::lattice {

/// Fractions and step lengths are rounded to multiples of 1 / this.
inline constexpr i64 kFixedOne = 1 << 16;

FABEVO_HD i64 to_fixed(double value) { return static_cast<i64>(value * kFixedOne); }

/// `from` moved by `share` of the way to `to`, where the share is a multiple of 1 / kFixedOne up to
/// one.
FABEVO_HD u64 interpolate(u64 from, u64 to, i64 share) {
  constexpr u32 kShareShift =
      47;  // The distance is doubled in place of a 48th bit, which a share of one would overflow.
  const auto part = [&](u64 distance) {
    return multiply_high(2 * distance, static_cast<u64>(share) << kShareShift);
  };
  return to < from ? from - part(from - to) : from + part(to - from);
}

/// What goes with the Lagrange multipliers of one set of clients, which are their bids.
struct Multipliers {
  u64* floor;  ///< The scaled rows of the smallest source that could be chosen. No multiplier need
               ///< be lower.
  u64* average;
  i64* supply;  ///< The fractions of the views that answer the client at less than its multiplier.
};

/// The state of the primal-dual method, in the back end's memory.
struct Iterates : OracleArrays {
  Multipliers of_queries;
  Multipliers of_updates;  ///< Null unless updates have a cost.

  // Per view.
  double* fraction;  ///< How much of it is chosen.
  double* average_fraction;
  i64* extrapolated;  ///< Twice its fraction less the one before, times kFixedOne.
  double* ratio;      ///< Its benefit over its charge in the last subproblem.

  // Per view, from the subproblem with the best bound.
  double* best_reduced_cost;
  u64* best_multiplier;

  i64* uncredited;  ///< Scratch for sum_shared_benefits. Null unless updates have a cost.

  u64 free_space;  ///< The budget less the kept views, but at most 2^63.

  [[nodiscard]] FABEVO_HD bool is_kept(u32 view) const { return test_bit(data.kept, view); }
  [[nodiscard]] FABEVO_HD bool is_eligible(u32 view) const {
    return is_kept(view) || data.space[view] <= free_space;
  }

  /// The space that a view takes of `free_space`.
  [[nodiscard]] FABEVO_HD double size(u32 view) const {
    return is_kept(view) ? 0 : static_cast<double>(data.space[view]);
  }

  /// What a view pays for its own refreshing, at the multipliers.
  [[nodiscard]] FABEVO_HD i64 refresh_charge(u32 view) const {
    return data.update_weight != 0 ? static_cast<i64>(clients.updates.cost[view]) : 0;
  }
};

template <class Loops>
Iterates allocate_iterates(Loops& loops, const OracleArrays& arrays, u64 free_space) {
  const u32 views = arrays.data.views;
  const auto multipliers = [&] {
    return Multipliers{loops.template allocate<u64>(views), loops.template allocate<u64>(views),
                       loops.template allocate<i64>(views)};
  };
  const auto reals = [&] { return loops.template allocate<double>(views); };
  return {arrays,
          multipliers(),
          arrays.data.update_weight != 0 ? multipliers() : Multipliers{},
          reals(),
          reals(),
          loops.template allocate<i64>(views),
          reals(),
          reals(),
          loops.template allocate<u64>(views),
          arrays.data.update_weight != 0 ? loops.template allocate<i64>(views) : nullptr,
          free_space};
}

/// Sets the floors, from the plan with every eligible view. Returns false if stopped.
template <class Loops>
bool find_floors(Loops& loops, const Iterates state, const StopToken& stop) {
  loops.for_each(state.data.genome_words(), [=] FABEVO_LAMBDA(u32 word) {
    const u32 end = hd::min((word + 1) * kWordBits, state.data.views);
    state.sources.plan[word] = 0;
    for (u32 view = word * kWordBits; view < end; ++view) {
      if (state.is_eligible(view)) set_bit(state.sources.plan, view);
    }
  });
  if (!find_sources(loops, state.data, state.sources, state.list, stop)) return false;
  loops.for_each(state.data.views, [=] FABEVO_LAMBDA(u32 view) {
    state.best_multiplier[view] = state.of_queries.floor[view] =
        state.sources.first_read(state.data, view);
    if (state.data.update_weight != 0) state.of_updates.floor[view] = state.sources.first[view];
  });
  return true;
}

/// Sets the fractions to `sources.plan`.
template <class Loops>
void start_fractions(Loops& loops, const Iterates state) {
  loops.for_each(state.data.views, [=] FABEVO_LAMBDA(u32 view) {
    state.average_fraction[view] = state.fraction[view] =
        test_bit(state.sources.plan, view) ? 1 : 0;
    state.extrapolated[view] = to_fixed(state.fraction[view]);
    state.ratio[view] = 1;
  });
}

/// Sets each multiplier to `share` of the way from its client's first source to its second.
template <class Loops>
void start_multipliers(Loops& loops, const Iterates state, i64 share) {
  loops.for_each(state.data.views, [=] FABEVO_LAMBDA(u32 view) {
    const Data& data = state.data;
    const Sources& sources = state.sources;
    const auto start = [&](const Clients& clients, const Multipliers& multipliers, u64 weight,
                           u64 bid) {
      clients.weight[view] = weight << data.weight_shift;
      clients.set(view, bid);
      multipliers.average[view] = bid;
    };
    start(state.clients.queries, state.of_queries, data.weight[view],
          interpolate(sources.first_read(data, view), sources.second_read(data, view), share));
    if (data.update_weight == 0) return;
    start(state.clients.updates, state.of_updates, data.update_weight,
          interpolate(sources.first[view], sources.second.bid[view],
                      test_bit(sources.plan, view) ? share : 0));
  });
}

}  // namespace fabevo::lattice
