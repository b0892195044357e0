// What grouping and batching share: items, to be split into groups.
//
// A genome has a word per item: the label of its group, which is any number below the count of
// items. `improve` returns genomes in which each group is labelled by its first member.
//
// A problem's Data has `Items items`, and says what a group costs and how to search:
//
//     Worth worth(const Group&) const;
//     Score score(i64 whole, i64 fine) const;     // From the sums over all groups.
//     Anneal anneal(i64 whole, Random&) const;
#pragma once

#include "kernels/common/genome.hpp"
#include "kernels/common/score.hpp"

namespace fabevo::partition {

/// The matrix of pairs takes 8 bytes for each. Families are numbered in 16 bits.
inline constexpr u32 kMaxItems = 20'000;

/// Two 16-bit numbers in one word, one for each kind of family.
using ByKind = u32;

/// One in each half that is zero.
FABEVO_HD ByKind zero_halves(ByKind halves) {
  return ((halves & 0xFFFFU) == 0 ? 1U : 0U) | ((halves >> 16) == 0 ? 1U << 16 : 0U);
}

struct Stretch {
  u32 first;
  u32 count;
};

struct Items {
  u32 count;
  u32 max_size;
  u32 max_groups;
  const i64* pair;  ///< Symmetric, count by count. No group's sum may pass 2^61.
  const i64* load;
  const ByKind* families;
  // Null if families do not count. Each has a part for each kind of family.
  const u32* by_family = nullptr;   ///< The items, in order of their families.
  const Stretch* family = nullptr;  ///< Per item: where its family is in that list.

  [[nodiscard]] FABEVO_HD i64 pair_of(u32 a, u32 b) const {
    return pair[(std::size_t{a} * count) + b];
  }
  [[nodiscard]] FABEVO_HD ByKind kinship(u32 a, u32 b) const {
    return zero_halves(families[a] ^ families[b]);
  }
};

/// An item's ties to some others: the sum of its pairs, and how many are of its families.
struct Ties {
  i64 pairs = 0;
  ByKind kin = 0;
};

/// All that a group's cost depends on.
struct Group {
  i64 pairs = 0;  ///< Over all ordered pairs of members, each with itself too.
  i64 load = 0;
  u32 size = 0;
  ByKind families = 0;  ///< How many distinct ones.

  /// With one more item or, if `sign` is -1, one fewer. `ties` are the item's to the other members.
  [[nodiscard]] FABEVO_HD Group changed(const Items& items, u32 item, const Ties& ties,
                                        int sign) const {
    return {pairs + (sign * ((2 * ties.pairs) + items.pair_of(item, item))),
            load + (sign * items.load[item]), size + sign,
            families + (sign * zero_halves(ties.kin))};
  }
};

/// A group's cost in two measures: one that is rounded up to a whole number, and a fine one.
struct Worth {
  i64 whole = 0;
  i64 fine = 0;
  double waste = 0;  ///< What the rounding added to `whole`.
};

/// One annealing: what it minimizes, and how boldly.
struct Anneal {
  double temperature = 0;
  double fine_weight = 0;
  /// Of 16 candidates for a step, how many come from the item's family of the first kind.
  u32 kin_share = 0;
  /// If not zero, the whole measure counts unrounded, plus waste * (this + bend * (1 - waste)).
  /// That is concave, and so gathers the waste into few groups, until one can do with less.
  double waste_weight = 0;
  double bend = 0;
  /// The price of each unit by which the total of the whole measure passes `cap`.
  double cap_weight = 0;
  i64 cap = 0;

  [[nodiscard]] FABEVO_HD double merit(const Worth& worth) const {
    if (waste_weight == 0) return fine_weight * static_cast<double>(worth.fine);
    return static_cast<double>(worth.whole) +
           (worth.waste * (waste_weight - 1 + (bend * (1 - worth.waste))));
  }
};

}  // namespace fabevo::partition
