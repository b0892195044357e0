// A partition under change, with the sums that evaluate every move of one item in a pass over the
// lanes. This is code for any warp: see common/warp-inl.hpp.
//
// A problem supplies the class `CostModel`:
//
//     static constexpr bool kTakesRules = ...;  // Whether Items::rules can be active.
//     static constexpr bool kHasLines = ...;    // Whether Data has `Lines lines` (lines.hpp).
//     using Data = ...;
//     using Workspace = ...;  // SearchWorkspace, or derived from it.
//     static AnnealParams draw_params(const Data&, SplitMix64&, float sweeps);
//     static MovePenalty draw_penalty(const Data&, const AnnealParams&, SplitMix64&);  // On lines.
//     static float temperature_scale(const Data&, u32 item);  // About 1, on average.
//     CostModel(const Data&, const Workspace&, const AnnealParams&);
//
//     // With null for the members, `integer` may be too small, as in the delta of a move.
//     GroupEstimate estimate(const GroupSums&, const u32* members) const;
//     // Chances to store what will speed up the evaluation of moves.
//     void cache_group(u32 label, const GroupSums&) const;
//     void cache_member(u32 item, const GroupSums& rest, const GroupEstimate& group) const;
//
//     // An object that gives the change of energy if `item` leaves the `rest` of its group:
//     //     Floats move(Lanes groups, Ints affinity)
//     //     Floats swap(Lanes partners, Ints affinity, Ints partner_affinity)
//     // Each affinity is packed, and is to the members that stay in the group that is joined.
//     auto move_deltas(u32 item, const GroupSums& rest, i64 integer) const;

#include "kernels/common/warp-inl.hpp"
#include "kernels/problems/partition/search_data.hpp"
#include "kernels/problems/partition/tuning.hpp"

namespace fabevo::partition::FABEVO_WARP {

using namespace fabevo::FABEVO_WARP;

/// An affinity in one word, laid out like an entry of CoarseItems::pair. The counts of same-family
/// members stop at two, which still tells whether any is left once one has gone.
FABEVO_DEVICE Ints pack_affinity(Ints pairs, Ints same_family) {
  return pairs | minimum(same_family & i32{kHalfMask}, broadcast(2)) |
         (minimum(same_family >> kHalfBits, broadcast(2)) << 2);
}

/// The `pairs` of an entry of CoarseItems::pair.
template <class Int>
FABEVO_DEVICE Int pairs_of(Int entry) {
  return entry & ~CoarseItems::kFamilyBits;
}

/// The `same_family` of an entry of CoarseItems::pair.
template <class Int>
FABEVO_DEVICE Int same_family_of(Int entry) {
  return (entry & CoarseItems::kSameYield) | ((entry & CoarseItems::kSameSetup) << (kHalfBits - 2));
}

/// No affinity packs to this.
inline constexpr i32 kNoSwap = CoarseItems::kFamilyBits;

/// An item's affinity to a set of others: see SearchWorkspace.
struct Affinity {
  i32 pairs = 0;
  FamilyPair same_family = 0;
};

/// An item's affinity to the `others`, worked out by one lane.
FABEVO_DEVICE Affinity affinity_to(const CoarseItems& coarse, u32 item, const u32* others,
                                   u32 count) {
  Affinity sum;
  for (const u32 i : scalar_lanes::StridedRange<u32, 1>(0, count)) {
    const i32 entry = coarse.row(item)[others[i]];
    sum = {sum.pairs + pairs_of(entry), sum.same_family + same_family_of(entry)};
  }
  return sum;
}

/// The sums of a group without one of its members.
FABEVO_DEVICE GroupSums without(const CoarseItems& coarse, const SearchWorkspace& work,
                                const GroupSums& group, u32 member) {
  const float own = (2 * to_float(work.own_pairs[member])) + to_float(coarse.self_pair[member]);
  return {group.pairs - own, group.load - coarse.load[member], group.size - 1,
          group.families - zero_halves(work.own_same_family[member])};
}

/// Some members of a group that move together: a centre, with those that share its yield family, or
/// its setup family, or that have a positive pair with it, or with all the others.
struct Cluster {
  static constexpr u32 kKinds = 4;

  u32 centre;
  u32 kind;

  /// Whether a member of the centre's group is in the cluster.
  [[nodiscard]] FABEVO_DEVICE bool has(const CoarseItems& coarse, u32 member) const {
    const i32 entry = coarse.row(centre)[member];
    if (member == centre || kind == 3) return true;
    if (kind == 2) return entry > CoarseItems::kFamilyBits;
    return (entry & (kind == 0 ? CoarseItems::kSameYield : CoarseItems::kSameSetup)) != 0;
  }
};

/// The sums over all groups.
struct Totals {
  i64 integer;
  i64 fixed_point;
  u32 groups;
  MovePenalty moves;  ///< Only with lines.
};

/// The item in hand goes to `target` and, in a swap, `partner` comes from there.
struct Move {
  u32 target = kNone;  ///< kNone if there is no move.
  u32 partner = kNone;
};

/// The rise of a MovePenalty with `more` moves. `Real` is float or Floats.
template <class Real>
FABEVO_DEVICE Real penalty_rise(const MovePenalty& penalty, const SearchTuning& tuning, Real more) {
  const auto at = [&](auto excess) {
    const auto over = maximum(excess, decltype(excess)(0.0F));
    return ((excess - over) * tuning.move_refund) + over +
           (over * (over - 1.0F) * tuning.move_convexity);
  };
  const float excess = to_float(penalty.excess);
  return (at(more + excess) - at(excess)) * penalty.price;
}

/// The partition of one chain, and the delta of each move. It refers to the chain's workspace and
/// totals, and keeps them in step.
template <class CostModel>
class PartitionState {
 public:
  using Data = typename CostModel::Data;
  using Workspace = typename CostModel::Workspace;

  FABEVO_DEVICE PartitionState(const Data& data, const Workspace& work, const AnnealParams& params,
                               Totals& totals)
      : data_(data),
        items_(data.items),
        coarse_(data.coarse),
        work_(work),
        params_(params),
        model_(data, work, params),
        totals_(totals) {}

  /// The labels below this are kept, even while their groups are empty.
  [[nodiscard]] FABEVO_DEVICE u32 lines() const {
    if constexpr (CostModel::kHasLines) return data_.lines.count;
    return 0;
  }

  /// Takes the genome's labels, renumbered without gaps. Each group must then be measured.
  FABEVO_DEVICE void load_labels(const Word* genome) const {
    for (const Lanes lanes : Warp::lanes(0, items_.count)) {
      lanes.store(work_.members, 0);
      lanes.store(work_.item_pairs, 0);
      lanes.store(work_.item_same_family, 0);
      lanes.store(work_.integer, 0.0F);
      lanes.store(work_.fixed_point, 0.0F);
      if (has_rules()) lanes.store(work_.clashes, 0);
    }
    Warp::sync();
    for (const u32 item : Warp::indices(items_.count))
      Warp::atomic_add(&work_.members[genome[item]], 1U);
    Warp::sync();
    const u32* sizes = work_.members;
    u32* numbers = work_.visit;
    const u32 kept = lines();
    totals_.groups = Warp::compact(
        items_.count, [=](u32 label) { return sizes[label] != 0 || label < kept; },
        [=](u32 label, u32 number) { numbers[label] = number; });
    for (const u32 item : Warp::indices(items_.count)) work_.label[item] = numbers[genome[item]];
    clear_free_group();
  }

  /// Lists a group's members in `list`, and returns how many there are.
  FABEVO_DEVICE u32 list_members(u32 group, u32* list) const {
    Warp::sync();
    return Warp::list_equal(work_.label, items_.count, group, list);
  }

  /// Starts the affinities of all items to the group under visit from nothing.
  FABEVO_DEVICE void clear_home() const {
    for (const Lanes lanes : Warp::lanes(0, items_.count)) {
      lanes.store(work_.home_pairs, 0);
      lanes.store(work_.home_same_family, 0);
    }
    Warp::sync();
  }

  /// Counts a member in those affinities or, if `sign` is -1, out.
  FABEVO_DEVICE void count_in_home(u32 member, i32 sign) const {
    const i32* row = coarse_.row(member);
    i32* const home_pairs = work_.home_pairs;
    FamilyPair* const home_same_family = work_.home_same_family;
    Warp::sync();
    for (const Lanes lanes : Warp::lanes(0, items_.count)) {
      const Ints entry = lanes.load(row);
      lanes.store(home_pairs, lanes.load(home_pairs) + (pairs_of(entry) * sign));
      lanes.store(home_same_family, lanes.load(home_same_family) + (same_family_of(entry) * sign));
    }
    Warp::sync();
  }

  /// Works out all sums of the group under visit, once every member is counted in.
  FABEVO_DEVICE void measure_home(u32 group, u32 size, FamilyPair families) const {
    for (const u32 i : Warp::indices(size)) {
      const u32 member = work_.visit[i];
      work_.own_pairs[member] = work_.home_pairs[member];
      work_.own_same_family[member] = work_.home_same_family[member];
    }
    refresh(group, work_.visit, size, families);
  }

  [[nodiscard]] FABEVO_DEVICE bool has_rules() const {
    return CostModel::kTakesRules && items_.rules.active;
  }

  /// Whether the first `count` items in work.visit may all join a group.
  [[nodiscard]] FABEVO_DEVICE bool may_join(u32 count, u32 target) const {
    if (work_.size[target] + count > items_.max_size) return false;
    if (!has_rules()) return true;
    i32 clashes = 0;
    for (const u32 i : Warp::indices(count))
      clashes += items_.rules.clashes(work_.visit[i], work_.label, target) ? 1 : 0;
    return Warp::sum(clashes) == 0;
  }

  /// The groups that an item may move to: those in use, and a new one if that is allowed.
  [[nodiscard]] FABEVO_DEVICE u32 targets() const {
    return hd::min(totals_.groups + 1, hd::max(items_.max_groups, totals_.groups));
  }

  /// Evaluates the moves of an item to every group and, if its group is under visit, its swaps with
  /// every item. Each delta is lowered by `temperature` times an exponential variate, and the least
  /// is returned if it is then below `limit`. Under rules, an item that is bound to others stays,
  /// and one that any rule names is no partner.
  [[nodiscard]] FABEVO_DEVICE Move best_move(u32 item, bool with_swaps, float temperature, i32 salt,
                                             float limit) const {
    const bool ruled = has_rules();
    if (ruled && items_.rules.is_bound(item)) return {};
    if (ruled) count_clashes(item);
    const u32 home = work_.label[item];
    const GroupSums rest = without(coarse_, work_, work_.sums_of(home), item);
    const auto deltas = model_.move_deltas(item, rest, totals_.integer);
    const i32* row = coarse_.row(item);
    const i32 same_family_per_member = scatter_affinities(item, deltas.needs_pairs());

    // An item that is alone gains nothing by moving to an empty group, or by trading places with
    // another that is alone. Such moves cost nothing, and would crowd out the real ones. On lines
    // they change the moves.
    const i32 lone_size = rest.size == 0 && !CostModel::kHasLines ? 1 : -1;
    const auto max_size = static_cast<i32>(items_.max_size);
    LaneArgMin best(limit);
    for (const Lanes groups : Warp::lanes(0, targets())) {
      const Ints size = groups.load(work_.size);
      const Ints affinity =
          pack_affinity(groups.load(work_.item_pairs),
                        groups.load(work_.item_same_family) + (size * same_family_per_member));
      Mask is_closed = groups.index() == broadcast(home);
      if (ruled) {
        is_closed = is_closed || groups.load(work_.clashes) != 0;
        groups.store(work_.clashes, 0);
      }
      groups.store(work_.item_pairs, 0);
      groups.store(work_.item_same_family, 0);
      groups.store(work_.item_affinity,
                   select(is_closed || size == lone_size, broadcast(i32{kNoSwap}), affinity));
      best.update(groups.active() && !is_closed && size < max_size && size != lone_size - 1,
                  with_move(deltas.move(groups, affinity), item, groups.index()) -
                      (exponential_variate(groups.index() ^ salt) * temperature),
                  groups.index());
    }
    Warp::sync();
    for (const Lanes partners : Warp::lanes(0, with_swaps ? items_.count : 0)) {
      const Ints pair = partners.load(row);
      const Ints there = gather(work_.item_affinity, partners.load(work_.label));
      const Ints here =
          pack_affinity(partners.load(work_.home_pairs), partners.load(work_.home_same_family));
      const Ints index = partners.index() + broadcast(items_.count);
      Mask is_open = partners.active() && there != i32{kNoSwap};
      if (ruled) is_open = is_open && partners.load(items_.rules.is_ruled) == 0;
      best.update(is_open,
                  with_swap(deltas.swap(partners, there - pair, here - pair), item, partners) -
                      (exponential_variate(index ^ salt) * temperature),
                  index);
    }
    const u32 index = best.reduce().index;
    if (index == kNone || index < items_.count) return {index, kNone};
    return {work_.label[index - items_.count], index - items_.count};
  }

  /// The change of energy if the first `count` items in work.visit went from `home` to `target`.
  [[nodiscard]] FABEVO_DEVICE float delta_of_cluster(u32 count, u32 home, u32 target) const {
    const u32 target_size = list_members(target, work_.members);
    i64 pairs_lost = 0;
    i64 pairs_gained = 0;
    i32 load = 0;
    FamilyPair families_lost = 0;
    FamilyPair families_gained = 0;
    for (const u32 i : Warp::indices(count)) {
      const u32 item = work_.visit[i];
      const Affinity earlier = affinity_to(coarse_, item, work_.visit, i);
      const Affinity later = affinity_to(coarse_, item, work_.visit + i, count - i);
      const Affinity there = affinity_to(coarse_, item, work_.members, target_size);
      const i64 within = earlier.pairs + later.pairs;
      pairs_lost += (2 * i64{work_.own_pairs[item]}) - within + coarse_.self_pair[item];
      pairs_gained += (2 * i64{there.pairs}) + within + coarse_.self_pair[item];
      load += coarse_.load[item];
      // Each family of the cluster counts once, at its first member.
      families_lost +=
          zero_halves(earlier.same_family | (work_.own_same_family[item] - later.same_family));
      families_gained += zero_halves(earlier.same_family | there.same_family);
    }
    load = Warp::sum(load);
    const GroupSums from = work_.sums_of(home);
    const GroupSums to = work_.sums_of(target);
    const GroupEstimate left =
        model_.estimate({from.pairs - static_cast<float>(Warp::sum(pairs_lost)), from.load - load,
                         from.size - count, from.families - Warp::sum(families_lost)},
                        nullptr);
    const GroupEstimate joined =
        model_.estimate({to.pairs + static_cast<float>(Warp::sum(pairs_gained)), to.load + load,
                         to.size + count, to.families + Warp::sum(families_gained)},
                        nullptr);
    const auto over = static_cast<float>(totals_.integer - params_.cap);
    const float more =
        (left.integer - work_.integer[home]) + (joined.integer - work_.integer[target]);
    const float delta = (left.energy - work_.energy[home]) +
                        (joined.energy - work_.energy[target]) +
                        (params_.cap_weight * (maximum(over + more, 0.0F) - maximum(over, 0.0F)));
    if constexpr (CostModel::kHasLines) {
      i32 moves = 0;
      for (const u32 i : Warp::indices(count)) moves += more_moves(work_.visit[i], home, target);
      return delta + penalty_rise(totals_.moves, data_.tuning, to_float(Warp::sum(moves)));
    }
    return delta;
  }

  /// Makes a move, and says whether it left a group that its delta underestimated. A group that it
  /// opens or empties is not counted or removed until close_gap().
  // NOLINTNEXTLINE(modernize-use-nodiscard): a move that undoes another need not be checked.
  FABEVO_DEVICE bool apply(u32 item, const Move& move) const {
    const u32 home = work_.label[item];
    if constexpr (CostModel::kHasLines) {
      totals_.moves.excess += more_moves(item, home, move.target);
      if (move.partner != kNone)
        totals_.moves.excess += more_moves(move.partner, move.target, home);
    }
    Warp::single([&] {
      work_.label[item] = move.target;
      if (move.partner != kNone) work_.label[move.partner] = home;
    });
    const bool underestimated = exchange(home, item, move.partner);
    return exchange(move.target, move.partner, item) || underestimated;
  }

  /// Counts a new group, and gives the last group's label to `home` if that is now empty.
  FABEVO_DEVICE void close_gap(u32 home) const {
    const bool opened = totals_.groups < items_.count && work_.size[totals_.groups] != 0;
    const bool emptied = work_.size[home] == 0 && home >= lines();
    if (opened) ++totals_.groups;
    if (emptied && --totals_.groups != home) {
      const u32 last = totals_.groups;
      const u32 size = list_members(last, work_.members);
      for (const u32 i : Warp::indices(size)) work_.label[work_.members[i]] = home;
      const FamilyPair families = work_.families[last];
      count_out(last);
      refresh(home, work_.members, size, families);
    }
    if (opened || emptied) clear_free_group();
  }

 private:
  [[nodiscard]] FABEVO_DEVICE i32 more_moves(u32 item, u32 from, u32 to) const {
    return data_.lines.is_move(item, to) - data_.lines.is_move(item, from);
  }

  /// The same in each lane, by the items' lines.
  FABEVO_DEVICE static Floats more_moves(Ints line, Ints from, Ints to) {
    const auto one_if = [](Mask is_so) { return select(is_so, broadcast(1.0F), broadcast(0.0F)); };
    return one_if(line == from) - one_if(line == to);
  }

  /// The deltas of an item's moves to some groups, with any penalty on moves.
  [[nodiscard]] FABEVO_DEVICE Floats with_move(Floats delta, u32 item, Ints targets) const {
    if constexpr (CostModel::kHasLines) {
      return delta + penalty_rise(totals_.moves, data_.tuning,
                                  more_moves(broadcast(data_.lines.line_of[item]),
                                             broadcast(work_.label[item]), targets));
    }
    return delta;
  }

  /// The same for its swaps with some partners.
  [[nodiscard]] FABEVO_DEVICE Floats with_swap(Floats delta, u32 item,
                                               const Lanes& partners) const {
    if constexpr (CostModel::kHasLines) {
      const Ints here = broadcast(work_.label[item]);
      const Ints there = partners.load(work_.label);
      return delta + penalty_rise(totals_.moves, data_.tuning,
                                  more_moves(broadcast(data_.lines.line_of[item]), here, there) +
                                      more_moves(partners.load(data_.lines.line_of), there, here));
    }
    return delta;
  }

  FABEVO_DEVICE void count_clashes(u32 item) const {
    const Rules& rules = items_.rules;
    const u32* others = rules.apart + rules.first_apart[item];
    Warp::sync();
    for (const u32 i : Warp::indices(rules.first_apart[item + 1] - rules.first_apart[item]))
      Warp::atomic_add(&work_.clashes[work_.label[others[i]]], 1);
  }

  /// Adds an item's affinity to each group into item_pairs and item_same_family. A family that has
  /// all the items is left out, and the result has a one for it: every member of any group shares
  /// it.
  [[nodiscard]] FABEVO_DEVICE i32 scatter_affinities(u32 item, bool with_pairs) const {
    // Copies, which the compiler can see that no store below changes.
    const u32* const labels = work_.label;
    i32* const pairs = work_.item_pairs;
    FamilyPair* const same_family = work_.item_same_family;
    const i32* row = coarse_.row(item);
    Warp::sync();
    for (const u32 other : Warp::indices(with_pairs ? items_.count : 0))
      Warp::atomic_add(&pairs[labels[other]], pairs_of(row[other]));
    FamilyPair everyone = 0;
    for (u32 kind = 0; kind < 2 && items_.family != nullptr; ++kind) {
      const FamilyPair one = 1U << (kHalfBits * kind);
      const IndexRange family = items_.family[(kind * items_.count) + item];
      const u32* members = items_.by_family + family.first;
      if (family.count == items_.count) {
        everyone += one;
      } else {
        for (const u32 i : Warp::indices(family.count))
          Warp::atomic_add(&same_family[labels[members[i]]], one);
      }
    }
    Warp::sync();
    return static_cast<i32>(everyone);
  }

  /// Updates a group whose labels already show that `left` has gone and `joined` has come. Either
  /// may be kNone. Returns GroupEstimate::underestimated.
  [[nodiscard]] FABEVO_DEVICE bool exchange(u32 group, u32 left, u32 joined) const {
    const u32 size = list_members(group, work_.members);
    i32 joined_pairs = 0;
    i32 joined_same_family = 0;
    i32 left_same_family = 0;
    for (const u32 i : Warp::indices(size)) {
      const u32 member = work_.members[i];
      if (member == joined) continue;
      const i32 gained = joined == kNone ? 0 : coarse_.row(joined)[member];
      const i32 lost = left == kNone ? 0 : coarse_.row(left)[member];
      work_.own_pairs[member] += pairs_of(gained) - pairs_of(lost);
      work_.own_same_family[member] += same_family_of(gained) - same_family_of(lost);
      joined_pairs += pairs_of(gained);
      joined_same_family += same_family_of(gained);
      left_same_family += same_family_of(lost);
    }
    FamilyPair families = work_.families[group];
    if (left != kNone) families -= zero_halves(Warp::sum(left_same_family));
    if (joined != kNone) {
      joined_pairs = Warp::sum(joined_pairs);
      joined_same_family = Warp::sum(joined_same_family);
      families += zero_halves(joined_same_family);
      Warp::single([&] {
        work_.own_pairs[joined] = joined_pairs;
        work_.own_same_family[joined] = joined_same_family;
      });
    }
    return refresh(group, work_.members, size, families);
  }

  /// Sums a group afresh from its members, so that no rounding builds up, and stores its estimate.
  /// Returns GroupEstimate::underestimated.
  FABEVO_DEVICE bool refresh(u32 group, const u32* members, u32 size, FamilyPair families) const {
    Warp::sync();
    i64 pairs = 0;
    i32 load = 0;
    for (const u32 i : Warp::indices(size)) {
      pairs += work_.own_pairs[members[i]] + coarse_.self_pair[members[i]];
      load += coarse_.load[members[i]];
    }
    const GroupSums sums{static_cast<float>(Warp::sum(pairs)), Warp::sum(load), size, families};
    const GroupEstimate estimate = model_.estimate(sums, members);
    count_out(group);
    totals_.integer += static_cast<i64>(estimate.integer);
    totals_.fixed_point += static_cast<i64>(estimate.fixed_point);
    for (const u32 i : Warp::indices(size))
      model_.cache_member(members[i], without(coarse_, work_, sums, members[i]), estimate);
    store(group, sums, estimate);
    return estimate.underestimated;
  }

  FABEVO_DEVICE void count_out(u32 group) const {
    totals_.integer -= static_cast<i64>(work_.integer[group]);
    totals_.fixed_point -= static_cast<i64>(work_.fixed_point[group]);
  }

  FABEVO_DEVICE void store(u32 group, const GroupSums& sums, const GroupEstimate& estimate) const {
    Warp::single([&] {
      work_.store(group, sums, estimate);
      model_.cache_group(group, sums);
    });
  }

  FABEVO_DEVICE void clear_free_group() const {
    if (totals_.groups < items_.count) store(totals_.groups, {}, {});
  }

  const Data& data_;
  const Items& items_;
  const CoarseItems& coarse_;
  const Workspace& work_;
  const AnnealParams& params_;
  CostModel model_;
  Totals& totals_;
};

}  // namespace fabevo::partition::FABEVO_WARP
