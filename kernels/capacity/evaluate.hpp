// Scoring a plan with a team, whose members share out the sampled weeks.
#pragma once

#include "kernels/capacity/week.hpp"
#include "kernels/common/arena.hpp"

namespace fabevo::capacity {

inline constexpr u32 kWeeksAtOnce = 128;

struct Ledger {
  FABEVO_HD Ledger(const Data& data, Arena& arena)
      : quantity(arena.take<double>(data.products)),
        spare(arena.take<double>(data.machines)),
        left(arena.take<double>(data.machines)),
        lacking(arena.take<double>(1)),
        lanes(arena.take<double>(data.weeks == 0 ? 0 : std::size_t{data.machines} * kWeeksAtOnce)) {
  }

  double* quantity;
  double* spare;    ///< Per machine: its nominal hours, less what has no choice of machine.
  double* left;     ///< The same, with the choices placed.
  double* lacking;  ///< The nominal week's overload.
  double* lanes;    ///< `left` for the sampled weeks in hand.
};

/// Takes from `spare` what more of a product needs on the machines that it cannot avoid.
template <class Team>
FABEVO_HD void book(Team& team, const Data& data, u32 product, double more, double* spare) {
  const Use* needs = data.need + data.first_need[product];
  team.for_each(data.first_need[product + 1] - data.first_need[product],
                [&](u32 i) { spare[needs[i].machine] -= more * needs[i].hours; });
  team.sync();
}

/// Fills `quantity` and `spare`.
template <class Team>
FABEVO_HD void enter(Team& team, const Data& data, const Ledger& ledger, const Word* genome) {
  team.sync();
  team.for_each(data.products, [&](u32 product) {
    ledger.quantity[product] = data.gene[product].quantity(genome[product]);
  });
  team.for_each(data.machines,
                [&](u32 m) { ledger.spare[m] = data.machine[m].hours - data.machine[m].reserved; });
  team.sync();
  for (u32 product = 0; product < data.products; ++product)
    book(team, data, product, ledger.quantity[product], ledger.spare);
}

/// Fills `left`, and returns the overload.
template <class Team>
FABEVO_HD double place_nominal_week(Team& team, const Data& data, const Ledger& ledger,
                                    double tolerance) {
  team.for_each(data.machines, [&](u32 m) { ledger.left[m] = ledger.spare[m]; });
  team.single([&] {
    place_choices(data, ledger.quantity, ledger.left);
    *ledger.lacking = overload(data, ledger.left, tolerance);
  });
  return *ledger.lacking;
}

/// The sampled weeks in which the plan does not fit. A team may have an overload of its own.
template <class Team>
FABEVO_HD u32 count_misses(Team& team, const Data& data, const Ledger& ledger, double tolerance) {
  if (data.weeks == 0) return 0;
  u32 misses = 0;
  team.for_each(kWeeksAtOnce, [&](u32 lane) {
    const Strided left{ledger.lanes + lane, kWeeksAtOnce};
    for (u32 week = lane; week < data.weeks; week += kWeeksAtOnce) {
      for (u32 m = 0; m < data.machines; ++m)
        left[m] = data.weeks_of(m)[week] - (data.machine[m].hours - ledger.spare[m]);
      place_choices(data, ledger.quantity, left);
      misses += overload(data, left, tolerance) > 0 ? 1 : 0;
    }
  });
  return team.sum(misses);
}

template <class Team>
FABEVO_HD Score evaluate(Team& team, const Data& data, const Ledger& ledger, const Word* genome) {
  enter(team, data, ledger, genome);
  const double lacking = place_nominal_week(team, data, ledger, kTolerance);
  return data.score(lacking, count_misses(team, data, ledger, kTolerance),
                    output(data, ledger.quantity), fitness(data, ledger.quantity, ledger.left));
}

}  // namespace fabevo::capacity
