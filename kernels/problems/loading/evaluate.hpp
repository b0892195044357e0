#pragma once

#include "kernels/common/arena.hpp"
#include "kernels/problems/loading/data.hpp"

namespace fabevo::loading {

/// The arrays that scoring a plan takes.
struct EvalWorkspace {
  FABEVO_HD EvalWorkspace(const Data& data, Arena& arena)
      : left(arena.take<Resources>(data.machines)), is_held(arena.take<u32>(data.tooling.mounts)) {}

  Resources* left;  ///< Per machine.
  u32* is_held;     ///< Per mount: 1 if it has a user, else 0.
};

/// Takes the slots of each mount that a plan uses from its machine, once. Returns this member's
/// part of the excess of copies.
template <class Team>
FABEVO_HD i64 add_up_tools(Team& team, const Data& data, const EvalWorkspace& work,
                           const Word* genome) {
  const Tooling& tooling = data.tooling;
  team.for_each(tooling.mounts, [&](u32 mount) { work.is_held[mount] = 0; });
  team.sync();
  team.for_each(data.operations, [&](u32 operation) {
    if (!Data::selected(genome, data.part_of[operation])) return;
    const u32 alt = data.route(genome, operation);
    for (u32 i = tooling.first_need[alt]; i < tooling.first_need[alt + 1]; ++i) {
      if (team.atomic_exchange(&work.is_held[tooling.need[i]], 1) != 0) continue;
      const Mount own = tooling.mount[tooling.need[i]];
      team.atomic_add(&work.left[own.machine].slots, -i64{own.slots});
    }
  });
  team.sync();
  i64 excess = 0;
  team.for_each(tooling.tools, [&](u32 tool) {
    u32 holders = 0;
    for (u32 mount = tooling.first_mount[tool]; mount < tooling.first_mount[tool + 1]; ++mount)
      holders += work.is_held[mount];
    excess += hd::max(holders, tooling.copies[tool]) - tooling.copies[tool];
  });
  return excess;
}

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
  if (data.tooling.active()) own.excess_tooling = add_up_tools(team, data, work, genome);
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
