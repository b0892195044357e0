// The bottleneck-utilization kernel, for one plan in one week on one thread. `quantity` is per
// product and `left` is the hours left per machine: pointers, or Strided.
#pragma once

#include "kernels/problems/capacity/data.hpp"

namespace fabevo::capacity {

/// Routes each choice to its first alternative, and what overflows to the next. The last takes the
/// rest. An alternative has as much room as the fullest type that it holds.
template <bool kHoldsOthers, class Quantities, class Hours>
FABEVO_HD void route_choices(const Data& data, Quantities quantity, Hours left) {
  for (u32 choice = 0; choice < data.choices; ++choice) {
    double units = quantity[data.product_of[choice]];
    const u32 last = data.first_alternative[choice + 1] - 1;
    for (u32 alt = data.first_alternative[choice]; alt <= last; ++alt) {
      const MachineHours entry = data.alternative[alt];
      const HeldRange held = kHoldsOthers ? data.held_by(entry) : HeldRange{};
      const double own_room = left[entry.machine];
      double room = own_room;
      for (u32 i = held.begin; i < held.end; ++i) room = hd::min(room, left[data.held[i]]);
      const double taken =
          alt == last ? units : hd::min(units, hd::max(room, 0.0) * entry.per_hour);
      const double hours = taken * entry.hours;
      left[entry.machine] = own_room - hours;
      for (u32 i = held.begin; i < held.end; ++i) left[data.held[i]] -= hours;
      units -= taken;
    }
  }
}

/// The same, by the loop that the data needs. All threads take the same branch.
template <class Quantities, class Hours>
FABEVO_HD void route_choices(const Data& data, Quantities quantity, Hours left) {
  if (data.holds_others) return route_choices<true>(data, quantity, left);
  route_choices<false>(data, quantity, left);
}

template <class Hours>
FABEVO_HD double overload(const Data& data, Hours left, double tolerance) {
  double shortfall = 0;
  for (u32 m = 0; m < data.machines; ++m)
    shortfall += hd::max(-(tolerance * data.machine[m].hours) - left[m], 0.0);
  return shortfall;
}

template <class Quantities>
FABEVO_HD double output(const Data& data, Quantities quantity) {
  double sum = 0;
  for (u32 product = 0; product < data.products; ++product)
    sum += data.gene[product].value * quantity[product];
  return sum;
}

/// The paper's fitness: the sum of each product's quantity, times the highest utilization among its
/// machines.
template <class Quantities, class Hours>
FABEVO_HD double fitness(const Data& data, Quantities quantity, Hours left) {
  double sum = 0;
  for (u32 product = 0; data.wants_fitness && product < data.products; ++product) {
    double peak = 0;
    for (u32 i = data.first_visit[product]; i < data.first_visit[product + 1]; ++i) {
      const Machine machine = data.machine[data.visit[i]];
      peak = hd::max(peak, (machine.hours - left[data.visit[i]]) * machine.per_hour);
    }
    sum += quantity[product] * peak;
  }
  return sum;
}

}  // namespace fabevo::capacity
