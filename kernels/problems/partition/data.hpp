// What grouping and batching share: items, to be split into groups.
//
// A genome has a word per item: the label of its group, which is any number below the count of
// items. `improve` returns genomes in which each group is labelled by its first member.
//
// A problem's Data has `Items items` and `CoarseItems coarse`, and says what a group costs:
//
//     GroupCost group_cost(const Group&) const;
//     Score score(i64 integer, i64 fixed_point) const;     // From the sums over all groups.
#pragma once

#include "kernels/common/genome.hpp"
#include "kernels/common/score.hpp"

namespace fabevo::partition {

/// The two matrices of pairs take 12 bytes for each pair, and families are numbered in 16 bits.
inline constexpr u32 kMaxItems = 20'000;

/// Two 16-bit numbers in one word: one for yield families in the low half, and one for setup
/// families in the high half. Each is a family's number or a count, and counts add as whole words.
using FamilyPair = u32;
inline constexpr int kHalfBits = 16;
inline constexpr i32 kHalfMask = 0xFFFF;

FABEVO_HD constexpr FamilyPair family_pair(u32 yield, u32 setup) {
  return yield | (setup << kHalfBits);
}
FABEVO_HD constexpr u32 yield_of(FamilyPair pair) { return pair & kHalfMask; }
FABEVO_HD constexpr u32 setup_of(FamilyPair pair) { return pair >> kHalfBits; }

/// For each half: 1 if it is zero, else 0.
FABEVO_HD FamilyPair zero_halves(FamilyPair pair) {
  return family_pair(yield_of(pair) == 0 ? 1 : 0, setup_of(pair) == 0 ? 1 : 0);
}

/// Consecutive entries of an array.
struct IndexRange {
  u32 first;
  u32 count;
};

/// Which items must share a group, and which must not. A *bound set* is a largest set of items that
/// must be together, and may be one item. The arrays exist only if the rules are `active`.
struct Rules {
  bool active = false;
  u32 sets = 0;                      ///< The bound sets of more than one item.
  const u32* set_leader = nullptr;   ///< The leader of each of those.
  const u32* leader = nullptr;       ///< Per item: the first of its bound set.
  const u32* next = nullptr;         ///< Per item: the next of its bound set, or kNone.
  const u32* first_apart = nullptr;  ///< CSR offsets into `apart`, items + 1 of them.
  const u32* apart = nullptr;        ///< Each pair that must be apart, from both sides.
  const i32* is_ruled = nullptr;     ///< Per item, padded for lanes: 1 if any rule names it.

  [[nodiscard]] FABEVO_HD bool is_bound(u32 item) const {
    return leader[item] != item || next[item] != kNone;
  }

  /// Whether an item must be apart from one that has this label.
  [[nodiscard]] FABEVO_HD bool clashes(u32 item, const u32* labels, u32 label) const {
    bool found = false;
    for (u32 i = first_apart[item]; i < first_apart[item + 1]; ++i)
      found = found || labels[apart[i]] == label;
    return found;
  }

  /// One if an item is away from its leader, and one if it is with an item that it must not be.
  [[nodiscard]] FABEVO_HD u32 broken_by(u32 item, const u32* labels) const {
    return (labels[item] != labels[leader[item]] ? 1 : 0) +
           (clashes(item, labels, labels[item]) ? 1 : 0);
  }
};

/// The items to partition, exactly.
struct Items {
  u32 count;
  u32 max_size;
  u32 max_groups;
  const i64* pair;  ///< Symmetric, count by count. No group's sum may pass 2^61.
  const i64* load;
  const FamilyPair* families;
  // These two are null if families do not count. Each has the yield families first, then the setup
  // families.
  const u32* by_family = nullptr;      ///< The items, in order of their families.
  const IndexRange* family = nullptr;  ///< Per item: where its family is in that list.
  Rules rules{};

  [[nodiscard]] FABEVO_HD i64 pair_of(u32 a, u32 b) const {
    return pair[(std::size_t{a} * count) + b];
  }
  [[nodiscard]] FABEVO_HD FamilyPair same_family(u32 a, u32 b) const {
    return zero_halves(families[a] ^ families[b]);
  }
};

/// All that a group's cost depends on.
struct Group {
  i64 pairs = 0;  ///< The sum of `pair` over all ordered pairs of members, each with itself too.
  i64 load = 0;
  u32 size = 0;
  FamilyPair families = 0;  ///< The counts of distinct families.
};

/// A group's cost in two measures: one that is rounded up to an integer, and one in fixed point.
struct GroupCost {
  i64 integer = 0;
  i64 fixed_point = 0;
  double rounding_slack = 0;  ///< What the rounding added to `integer`.
};

/// The items in 32 bits, which is how the annealer evaluates moves. Rows and arrays are padded with
/// zeros to whole warps.
struct CoarseItems {
  // The low bits of an entry of `pair` say which families its two items share.
  static constexpr i32 kSameYield = 1;
  static constexpr i32 kSameSetup = 4;
  static constexpr i32 kFamilyBits = 15;

  u32 stride;
  const i32* pair;       ///< Zero on the diagonal. No sum over part of a row overflows.
  const i32* self_pair;  ///< The diagonal.
  const i32* load;       ///< Zero only where the exact load is.

  [[nodiscard]] FABEVO_HD const i32* row(u32 item) const {
    return pair + (std::size_t{item} * stride);
  }
};

}  // namespace fabevo::partition
