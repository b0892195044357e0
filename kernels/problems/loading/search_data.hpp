// The plain types of the loading annealer (local_search-inl.hpp). Time and slots are in the units
// of CoarsePlant, and costs are in COF.
#pragma once

#include "kernels/common/arena.hpp"
#include "kernels/problems/loading/data.hpp"

namespace fabevo::loading {

/// What a machine has left, which is negative if it lacks any.
struct alignas(8) Slack {
  i32 time;
  i32 slots;

  FABEVO_HD bool operator==(const Slack& other) const {
    return time == other.time && slots == other.slots;
  }
};

/// A convex cost of slack: one slope where the slack is positive, and another where it is negative.
struct PiecewiseLinear {
  float positive;
  float negative;
};

/// The cost of a machine's slack at one stage of a chain.
struct alignas(16) Penalty {
  PiecewiseLinear time;
  PiecewiseLinear slots;
};

/// A machine during an ejection chain.
struct MachineState {
  Penalty penalty;
  Slack now;
  Slack before;     ///< The slack in the plan that the ejection chain started from.
  Slack at_update;  ///< The slack for which the deltas of its arcs were worked out.
  float rise;       ///< The cost of `now`, less that of `before`.
  // The adaptive weights of this machine's penalties for lacking time and slots.
  float time_weight;
  float slot_weight;
  float copy_penalty;  ///< The cost of a lacking copy of a tool, for each unit of its weight.
};

/// One move of an ejection chain.
struct Link {
  u32 part;
  u32 arc;  ///< What an operation is rerouted to, or kNone if the part is added or dropped.
};

/// The arrays of one annealing with shared tools. `users` and `copy_delta` end with an entry for
/// none.
struct MagazineWorkspace {
  FABEVO_HD MagazineWorkspace(const Tooling& tooling, Arena& arena)
      : users(arena.take<i32>(tooling.active() ? tooling.mounts + 1 : 0)),
        spare(arena.take<i32>(tooling.tools)),
        weight(arena.take<i32>(tooling.tools)),
        copy_delta(arena.take<i32>(tooling.active() ? 2 * (std::size_t{tooling.tools} + 1) : 0)) {}

  i32* users;  ///< Per mount.
  // Per tool: the copies that are left, which is negative if it lacks any, and the adaptive weight
  // of each that it lacks.
  i32* spare;
  i32* weight;
  i32*
      copy_delta;  ///< Per tool: the change in weighted excess with one more holder, and one fewer.
};

/// The arrays of one annealing.
struct SearchWorkspace {
  FABEVO_HD SearchWorkspace(const Data& data, Arena& arena)
      : flip_delta(arena.take<float>(data.coarse.stride)),
        route(arena.take<i32>(data.coarse.stride)),
        machine(arena.take<MachineState>(data.machines)),
        links(arena.take<Link>(data.tuning.max_links)),
        touched(arena.take<u32>(most_flips(data) * (data.tooling.active() ? 2 : 1))),
        flipped(arena.take<i32>(data.tooling.active() ? most_flips(data) : 0)),
        magazines(data.tooling, arena) {}

  FABEVO_HD static std::size_t most_flips(const Data& data) {
    return std::size_t{data.tuning.max_links} * data.coarse.max_touched;
  }

  /// Per arc: the change in its machine's cost if the plan gave it up, or took it.
  float* flip_delta;
  /// Per arc: the arc that its operation takes or, if the part is not selected, the complement of
  /// the arc that it would take.
  i32* route;
  MachineState* machine;
  Link* links;
  u32* touched;  ///< The machines that the links have changed, with repeats.
  /// With shared tools: the arcs that the links have taken, and the complements of those given up.
  i32* flipped;
  MagazineWorkspace magazines;
};

}  // namespace fabevo::loading
