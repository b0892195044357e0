#pragma once

#include "kernels/common/arena.hpp"
#include "kernels/problems/loading/data.hpp"

namespace fabevo::loading {

/// The arrays that scoring a plan takes.
struct EvalWorkspace {
  FABEVO_HD EvalWorkspace(const Data& data, Arena& arena)
      : left(arena.take<Resources>(data.machines)) {}

  Resources* left;  ///< Per machine.
};

/// Fills `work` for a plan, and adds it up.
template <class Team>
FABEVO_HD Totals add_up(Team& team, const Data& data, const EvalWorkspace& work,
                        const Word* genome) {
  team.for_each(data.machines, [&](u32 machine) { work.left[machine] = data.limits[machine]; });
  team.sync();
  team.for_each(data.operations, [&](u32 operation) {
    if (!Data::selected(genome, data.part_of[operation])) return;
    const Alternative taken = data.alternative[data.route(genome, operation)];
    team.atomic_add(&work.left[taken.machine].time, -taken.time);
    team.atomic_add(&work.left[taken.machine].slots, -i64{taken.slots});
  });
  team.sync();
  Totals own;
  team.for_each(data.parts, [&](u32 part) {
    own.batches += Data::selected(genome, part) ? data.batch[part] : 0;
  });
  team.for_each(data.machines, [&](u32 machine) { own.count(work.left[machine]); });
  return {team.sum(own.batches), team.sum(own.idle), team.sum(own.overtime),
          team.sum(own.excess_tooling)};
}

template <class Team>
FABEVO_HD Score evaluate(Team& team, const Data& data, const EvalWorkspace& work,
                         const Word* genome) {
  return data.score(add_up(team, data, work, genome));
}

}  // namespace fabevo::loading
