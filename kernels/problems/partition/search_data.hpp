// The plain types of the partition annealer (local_search-inl.hpp). All sums are in the units of
// CoarseItems.
#pragma once

#include "kernels/common/arena.hpp"
#include "kernels/problems/partition/data.hpp"
#include "kernels/problems/partition/lines.hpp"

namespace fabevo::partition {

/// What the costs of a group depend on.
struct GroupSums {
  float pairs;  ///< The sum of `pair` over all ordered pairs of members, each with itself too.
  i32 load;
  u32 size;
  FamilyPair families;  ///< The counts of distinct families.
};

/// A group's costs, as the annealer sees them.
struct GroupEstimate {
  float integer;      ///< GroupCost::integer, which is exact.
  float fixed_point;  ///< GroupCost::fixed_point, nearly.
  float energy;       ///< What the annealer minimizes.
  /// Whether the deltas of moves, in single precision, gave this group too small an `integer`.
  bool underestimated;
};

/// The sums of a group that items join and leave one by one, which are exact.
struct RunningSums {
  i64 pairs;
  i32 load;
  i32 size;
  FamilyPair families;

  /// Counts an item in or, if `sign` is -1, out, given its affinity to the other members.
  FABEVO_HD void count(i32 sign, i32 its_load, i32 self_pair, i32 its_pairs,
                       FamilyPair same_family) {
    pairs += sign * ((2 * i64{its_pairs}) + self_pair);
    load += sign * its_load;
    size += sign;
    families += sign * zero_halves(same_family);
  }

  [[nodiscard]] FABEVO_HD GroupSums rounded() const {
    return {static_cast<float>(pairs), load, static_cast<u32>(size), families};
  }
};

/// The parameters of one chain.
struct AnnealParams {
  float temperature;  ///< The temperature at the start. See cooled().
  /// The probability that the visit of a group starts with a cluster move.
  float cluster_rate;
  /// If not zero, a group's energy is (integer - s) + s * (slack_weight + concavity * (1 - s)),
  /// where s is its rounding slack, and not its fixed-point cost. A concave function of slack
  /// gathers it into few groups, until one of them can do with a unit less.
  float slack_weight;
  float concavity;
  /// The energy of each unit by which the total of the integer cost exceeds `cap`.
  float cap_weight;
  i64 cap;                      ///< If negative, the total at the start of the chain.
  float temperature_per_price;  ///< On lines: what the price of a move adds to `temperature`.

  /// The temperature once this share of the work is done. It falls as a square, which leaves most
  /// of the time for the low temperatures. The last 3% are cold, so that they end in a local
  /// optimum.
  [[nodiscard]] FABEVO_HD float cooled(float progress) const {
    const float left = hd::max(1 - (1.03F * progress), 0.0F);
    return temperature * left * left;
  }
};

/// The arrays of one chain. An *affinity* of an item to a set of others has two parts: `pairs`, the
/// sum of its pairs with them, and `same_family`, how many of them are of each of its families.
struct SearchWorkspace {
  template <class Data>
  FABEVO_HD SearchWorkspace(const Data& data, Arena& arena)
      : label(arena.take<u32>(data.coarse.stride)),
        own_pairs(arena.take<i32>(data.coarse.stride)),
        own_same_family(arena.take<FamilyPair>(data.coarse.stride)),
        home_pairs(arena.take<i32>(data.coarse.stride)),
        home_same_family(arena.take<FamilyPair>(data.coarse.stride)),
        visit(arena.take<u32>(data.coarse.stride)),
        members(arena.take<u32>(data.coarse.stride)),
        pairs(arena.take<float>(data.coarse.stride)),
        load(arena.take<i32>(data.coarse.stride)),
        size(arena.take<u32>(data.coarse.stride)),
        families(arena.take<FamilyPair>(data.coarse.stride)),
        integer(arena.take<float>(data.coarse.stride)),
        fixed_point(arena.take<float>(data.coarse.stride)),
        energy(arena.take<float>(data.coarse.stride)),
        item_pairs(arena.take<i32>(data.coarse.stride)),
        item_same_family(arena.take<FamilyPair>(data.coarse.stride)),
        item_affinity(arena.take<i32>(data.coarse.stride)),
        clashes(arena.take<i32>(data.items.rules.active ? data.coarse.stride : 0)) {}

  [[nodiscard]] FABEVO_HD GroupSums sums_of(u32 group) const {
    return {pairs[group], load[group], size[group], families[group]};
  }

  FABEVO_HD void store(u32 group, const GroupSums& sums, const GroupEstimate& estimate) const {
    pairs[group] = sums.pairs;
    load[group] = sums.load;
    size[group] = sums.size;
    families[group] = sums.families;
    integer[group] = estimate.integer;
    fixed_point[group] = estimate.fixed_point;
    energy[group] = estimate.energy;
  }

  // Per item: its group, its affinity to the rest of that group, and its affinity to the group
  // under visit.
  u32* label;
  i32* own_pairs;
  FamilyPair* own_same_family;
  i32* home_pairs;
  FamilyPair* home_same_family;

  u32* visit;    ///< The members of the group under visit, as they were when it began.
  u32* members;  ///< Scratch.

  // Per group: its GroupSums and its GroupEstimate. Labels have no gaps, and the first free one
  // holds an empty group.
  float* pairs;
  i32* load;
  u32* size;
  FamilyPair* families;
  float* integer;
  float* fixed_point;
  float* energy;

  // Per group: the affinity to it of the item in hand. The first two are zero between steps.
  i32* item_pairs;
  FamilyPair* item_same_family;
  i32* item_affinity;  ///< Packed in one word, so that one gather fetches it.

  /// Per group, under rules: its members that the item in hand must be apart from. Zero between
  /// steps.
  i32* clashes;
};

}  // namespace fabevo::partition
