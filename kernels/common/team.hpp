// A team is the threads that work on one individual: one thread on the CPU, and a thread, a warp
// or a block on the GPU. Scoring and local search are written once, against this interface.
//
// Every member runs the same control flow on the same scalars; only loops are shared out. What one
// member writes, the others may read after the next sync() or reduction. Sums across members are
// of integers, and minima break ties by index, so the size of the team never shows in a result.
#pragma once

#include <cstring>

#include "kernels/common/portable.hpp"

namespace fabevo {

/// The least value seen so far, and its index.
struct ArgMin {
  double value = 0;
  u32 index = kNone;

  [[nodiscard]] FABEVO_HD bool found() const { return index != kNone; }

  /// Keeps a value if it is less, or equal with a lower index.
  FABEVO_HD void update(double offered_value, u32 offered_index) {
    if (!found() || offered_value < value || (offered_value == value && offered_index < index)) {
      value = offered_value;
      index = offered_index;
    }
  }
};

/// The team of one.
class SerialTeam {
 public:
  /// Shares out `body(0)` to `body(count - 1)`. An index goes to the same member in every loop.
  template <class Body>
  static void for_each(u32 count, Body body) {
    for (u32 i = 0; i < count; ++i) body(i);
  }

  /// Has one member run `body`, after all earlier work and before any later work.
  template <class Body>
  static void single(Body body) {
    body();
  }

  /// Has one member run `body`, with no sync: for a store that nobody reads before the next one.
  template <class Body>
  static void once(Body body) {
    body();
  }

  /// Stream compaction: numbers the indices below `count` for which `keep(index)` holds, in order
  /// from zero, and calls `write(index, number)` for each. Returns how many there are, after a
  /// sync.
  template <class Keep, class Write>
  static u32 compact(u32 count, Keep keep, Write write) {
    u32 kept = 0;
    for (u32 i = 0; i < count; ++i) {
      if (keep(i)) write(i, kept++);
    }
    return kept;
  }

  /// The first index below `count`, which is at most kWarpSize, for which `test(index)` holds, or
  /// else `count`. A team may test later ones too. Only one thread and a warp have this.
  template <class Test>
  static u32 find_first(u32 count, Test test) {
    u32 index = 0;
    while (index < count && !test(index)) ++index;
    return index;
  }

  /// The value that the member has which tested the index that find_first() returned.
  template <class T>
  static T broadcast(T value, u32 /*index*/) {
    return value;
  }

  static void sync() {}

  // Reductions give every member the result.
  template <class Integer>
  static Integer sum(Integer value) {
    return value;
  }
  static u64 bit_or(u64 value) { return value; }
  static ArgMin argmin(ArgMin candidate) { return candidate; }

  // Atomic updates return the value that was there.
  template <class Integer>
  static Integer atomic_add(Integer* target, Integer value) {
    const Integer before = *target;
    *target += value;
    return before;
  }
  static u32 atomic_exchange(u32* target, u32 value) {
    const u32 before = *target;
    *target = value;
    return before;
  }

  /// Copies between ranges that may overlap, with a sync before and after.
  template <class T>
  static void move(T* to, const T* from, u32 count) {
    std::memmove(to, from, count * sizeof(T));
  }
};

}  // namespace fabevo
