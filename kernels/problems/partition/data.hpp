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

/// The items in 32 bits, which is how the annealer prices moves. Rows and arrays are padded with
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
