#pragma once

#include "kernels/loading/evaluate.hpp"

namespace fabevo::loading {

/// What the search pays for each unit of a resource that is left, and for each that is lacking.
struct Slopes {
  float left;
  float lacking;

  [[nodiscard]] FABEVO_HD float cost(i64 amount) const {
    const auto value = static_cast<float>(amount);
    return greater(value * left, value * lacking);
  }
};

struct Tariff {
  Slopes time;
  Slopes slots;

  [[nodiscard]] FABEVO_HD float cost(const Room& left) const {
    return time.cost(left.time) + slots.cost(left.slots);
  }
};

/// A plan under change, with the sums that price a move. One member of a team changes it at a time.
struct Shop : Tally {
  FABEVO_HD Shop(const Data& data, Arena& arena)
      : Tally(data, arena),
        totals(arena.take<Totals>(1)),
        tariff(arena.take<Tariff>(data.machines + 1)),
        plan(arena.take<Word>(data.genome_words())),
        busy(arena.take<u32>(data.machines)),
        order(arena.take<u32>(greater(data.alternatives, data.parts))),
        place(arena.take<u32>(data.alternatives)) {}

  Totals* totals;
  Tariff* tariff;  ///< Per machine, then one for the pool of all their time.
  Word* plan;
  u32* busy;   ///< Per machine: how many operations it has.
  u32* order;  ///< Data::uses, with those that are taken first on each machine.
  u32* place;  ///< Per alternative: where it is in `order`.

  template <class Team>
  FABEVO_HD void load(Team& team, const Data& data, const Word* genome) const {
    const Totals sums = add_up(team, data, *this, genome);
    team.for_each(data.genome_words(), [&](u32 word) { plan[word] = genome[word]; });
    team.for_each(data.machines, [&](u32 machine) {
      u32 front = data.first_use[machine];
      u32 back = data.first_use[machine + 1];
      for (u32 use = front; use < data.first_use[machine + 1]; ++use) {
        const u32 way = data.uses[use];
        const u32 operation = data.operation_of[way];
        const bool taken =
            Data::selected(genome, data.part_of[operation]) && data.route(genome, operation) == way;
        put(way, taken ? front++ : --back);
      }
      busy[machine] = front - data.first_use[machine];
    });
    team.single([&] { *totals = sums; });
  }

  /// Selects a part that is not selected, or drops one that is.
  FABEVO_HD void toggle(const Data& data, u32 part) const {
    plan[part] ^= 1U;
    const i64 sign = Data::selected(plan, part) ? 1 : -1;
    totals->batches += sign * data.batch[part];
    for (u32 operation = data.first_operation[part]; operation < data.first_operation[part + 1];
         ++operation) {
      book(data, data.route(plan, operation), sign);
    }
  }

  /// The operation's part must be selected.
  FABEVO_HD void reroute(const Data& data, u32 way) const {
    const u32 operation = data.operation_of[way];
    book(data, data.route(plan, operation), -1);
    plan[data.parts + operation] = way - data.first_alternative[operation];
    book(data, way, 1);
  }

 private:
  FABEVO_HD void put(u32 way, u32 where) const {
    order[where] = way;
    place[way] = where;
  }

  FABEVO_HD void book(const Data& data, u32 way, i64 sign) const {
    const Alternative taken = data.alternative[way];
    Room& room = left[taken.machine];
    totals->count(room, -1);
    room = {room.time - (sign * taken.time), room.slots - (sign * taken.slots)};
    totals->count(room);
    const u32 edge =
        data.first_use[taken.machine] + (sign > 0 ? busy[taken.machine]++ : --busy[taken.machine]);
    put(order[edge], place[way]);
    put(way, edge);
  }
};

}  // namespace fabevo::loading
