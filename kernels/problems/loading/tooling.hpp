// Tools that operations share. A *mount* is a tool on a machine where some alternative needs it. It
// takes the tool's slots, and one of its copies, once it has a *user*: an alternative that is
// taken.
#pragma once

#include "kernels/common/portable.hpp"

namespace fabevo::loading {

/// A tool on a machine.
struct Mount {
  u32 tool;
  u32 slots;
  u32 machine;
};

/// What taking an alternative, or giving it up, adds to the slots and to the excess of copies.
struct ToolChange {
  i64 slots = 0;
  i64 excess_copies = 0;
};

/// The tools of a plant. If there are no mounts, there are no arrays either.
struct Tooling {
  u32 tools = 0;
  u32 mounts = 0;
  const u32* copies = nullptr;       ///< Per tool: the most machines that may hold it.
  const u32* first_mount = nullptr;  ///< CSR offsets into `mount`, tools + 1 of them.
  const Mount* mount = nullptr;
  const u32* first_need = nullptr;  ///< CSR offsets into `need`, alternatives + 1 of them.
  const u32* need = nullptr;        ///< Each alternative's mounts.

  [[nodiscard]] FABEVO_HD bool active() const { return mounts != 0; }

  /// Counts an alternative in or, if `sign` is -1, out. `users` is per mount, and `holders` has the
  /// machines that hold each tool.
  template <class Counts>
  [[nodiscard]] FABEVO_HD ToolChange count(u32 alternative, i32 sign, Counts&& users,
                                           Counts&& holders) const {
    ToolChange change;
    if (!active()) return change;
    for (u32 i = first_need[alternative]; i < first_need[alternative + 1]; ++i) {
      const u32 others = sign > 0 ? users[need[i]]++ : --users[need[i]];
      if (others != 0) continue;
      const Mount own = mount[need[i]];
      change.slots += sign * i64{own.slots};
      const u32 elsewhere = sign > 0 ? holders[own.tool]++ : --holders[own.tool];
      if (elsewhere >= copies[own.tool]) change.excess_copies += sign;
    }
    return change;
  }
};

}  // namespace fabevo::loading
