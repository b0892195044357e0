// The kernels by which all blocks anneal one partition. A round has three:
//
//     Propose   A block takes an item or a cluster, and finds its best move with noise, as a step
//               of a chain would (local_search-inl.hpp).
//     Claim     A proposal wins unless one with a higher bid touches either of its two groups.
//     Commit    A block brings the two groups of a winner up to date.
//
// Winners share no group, so each move is made at its exact delta, and no result depends on timing.
// This is code for any warp, and follows a problem's CostModel (solution_state-inl.hpp).

namespace fabevo::partition::FABEVO_WARP {

/// The proposals of one round.
struct Proposals {
  /// The most items that one proposal moves, which bounds the time of a round.
  static constexpr u32 kMaxMovers = 256;

  u32 singles;  ///< The first proposals take one item each, and the others a cluster.
  u32 count;

  // Per proposal, padded for lanes. The first two are kNone if it found no move.
  u32* home;
  u32* target;
  u32* partner;  ///< The item that comes back in a swap, or kNone.
  i32* bid;
  u32* won;
  u32* size;
  u32* movers;  ///< kMaxMovers for each.

  [[nodiscard]] FABEVO_HD u32* movers_of(u32 proposal) const {
    return movers + (std::size_t{proposal} * kMaxMovers);
  }
};

/// The one partition. Unlike a chain's, its labels have gaps: any group may be empty.
template <class CostModel>
struct SharedPartition {
  typename CostModel::Data data;
  typename CostModel::Workspace work;
  AnnealParams params;
  u32 groups;
  RunningSums* sums;  ///< Per group.

  // By group, and then by item: the item's affinity to the group's other members.
  i32* pairs;
  FamilyPair* same_family;

  [[nodiscard]] FABEVO_DEVICE CostModel model() const { return {data, work, params}; }
  [[nodiscard]] FABEVO_DEVICE u32 row(u32 group) const { return group * data.coarse.stride; }
  [[nodiscard]] FABEVO_DEVICE bool has_rules() const {
    return CostModel::kTakesRules && data.items.rules.active;
  }
};

/// One group while a block changes it.
template <class CostModel>
class GroupUpdate {
 public:
  FABEVO_DEVICE GroupUpdate(const SharedPartition<CostModel>& plan, u32 group)
      : plan_(plan),
        group_(group),
        pairs_(plan.pairs + plan.row(group)),
        same_family_(plan.same_family + plan.row(group)),
        sums_(plan.sums[group]) {}

  /// Counts a member in or, if `sign` is -1, out.
  FABEVO_DEVICE void count(u32 member, i32 sign) {
    const CoarseItems& coarse = plan_.data.coarse;
    sums_.count(sign, coarse.load[member], coarse.self_pair[member], pairs_[member],
                same_family_[member]);
    Block::sync();
    const i32* row = coarse.row(member);
    i32* const pairs = pairs_;
    FamilyPair* const same_family = same_family_;
    for (const Lanes items : Block::lanes(0, plan_.data.items.count)) {
      const Ints entry = items.load(row);
      items.store_all(pairs, items.load(pairs) + (pairs_of(entry) * sign));
      items.store_all(same_family, items.load(same_family) + (same_family_of(entry) * sign));
    }
    Block::sync();
  }

  /// Stores what the deltas of moves need. The labels must show the members.
  FABEVO_DEVICE void finish() const {
    const auto& work = plan_.work;
    const CostModel model = plan_.model();
    const GroupSums sums = sums_.rounded();
    const GroupEstimate estimate = model.estimate(sums, nullptr);
    for (const Lanes items : Block::lanes(0, plan_.data.items.count)) {
      for (const u32 member : items.indices_where(items.load(work.label) == broadcast(group_))) {
        work.own_pairs[member] = pairs_[member];
        work.own_same_family[member] = same_family_[member];
        model.cache_member(member, without(plan_.data.coarse, work, sums, member), estimate);
      }
    }
    Block::single([&] {
      plan_.sums[group_] = sums_;
      work.store(group_, sums, estimate);
      model.cache_group(group_, sums);
    });
  }

 private:
  const SharedPartition<CostModel>& plan_;
  u32 group_;
  i32* pairs_;
  FamilyPair* same_family_;
  RunningSums sums_;
};

/// A block for each group counts in its first members, which are listed group by group.
template <class CostModel>
struct FillGroups {
  using Team = Block;

  SharedPartition<CostModel> plan;
  const u32* first_member;  ///< CSR offsets, groups + 1 of them.
  const u32* members;

  FABEVO_FLAT FABEVO_DEVICE void operator()(Block& /*block*/, u32 group, u32 /*slot*/) const {
    GroupUpdate<CostModel> update(plan, group);
    for (u32 i = first_member[group]; i < first_member[group + 1]; ++i) update.count(members[i], 1);
    update.finish();
  }
};

/// The arrays of the block that makes one proposal.
struct ProposalWorkspace {
  template <class Plan>
  FABEVO_HD ProposalWorkspace(const Plan& plan, Arena& arena)
      : affinity(arena.take<i32>(whole_warps(plan.groups))),
        clashes(arena.take<i32>(whole_warps(plan.groups))),
        delta(arena.take<float>(whole_warps(plan.groups))),
        new_families(arena.take<FamilyPair>(Proposals::kMaxMovers)) {}

  // Per group.
  i32* affinity;  ///< That of the item in hand, packed, or kNoSwap.
  i32* clashes;   ///< Its members that the movers must be apart from.
  float* delta;

  FamilyPair* new_families;  ///< Per mover: a one for each family of which it is the first.
};

/// The search for one proposal.
template <class CostModel>
class Proposer {
 public:
  FABEVO_DEVICE Proposer(Block& block, const SharedPartition<CostModel>& plan,
                         const ProposalWorkspace& scratch, SplitMix64& rng, u32 item,
                         float temperature)
      : block_(block),
        plan_(plan),
        work_(plan.work),
        items_(plan.data.items),
        scratch_(scratch),
        item_(item),
        home_(work_.label[item]),
        temperature_(temperature * CostModel::temperature_scale(plan.data, item)),
        salt_(static_cast<i32>(rng.bits())) {}

  /// The best of the item's moves and swaps. An item that any rule names is no partner.
  FABEVO_DEVICE Move move_item(u32* movers) {
    Block::once([&] { movers[0] = item_; });
    if (plan_.has_rules()) count_clashes(movers, 1);
    const CoarseItems& coarse = plan_.data.coarse;
    const GroupSums rest = without(coarse, work_, work_.sums_of(home_), item_);
    const auto deltas = plan_.model().move_deltas(item_, rest, 0);
    // An item that is alone gains nothing by moving to an empty group, or by trading places with
    // another that is alone.
    const i32 lone_size = rest.size == 0 ? 1 : -1;
    const auto max_size = static_cast<i32>(items_.max_size);
    LaneArgMin best(0);
    for (const Lanes groups : Block::lanes(0, plan_.groups)) {
      const Ints size = groups.load(work_.size);
      // An empty group's cell is zero. Leaving it unread spares a miss of the cache.
      const Mask is_used = groups.active() && size != 0;
      const Ints cell = select(is_used, groups.index() * broadcast(coarse.stride), broadcast(0)) +
                        broadcast(item_);
      const Ints affinity =
          select(is_used, pack_affinity(gather(plan_.pairs, cell), gather(plan_.same_family, cell)),
                 broadcast(0));
      const Mask is_open = may_enter(groups);
      groups.store_all(scratch_.affinity,
                       select(is_open && size != lone_size, affinity, broadcast(i32{kNoSwap})));
      best.update(is_open && size < max_size && size != lone_size - 1,
                  deltas.move(groups, affinity) - noise(groups.index()), groups.index());
    }
    Block::sync();
    const i32* row = coarse.row(item_);
    const i32* home_pairs = plan_.pairs + plan_.row(home_);
    const FamilyPair* home_same_family = plan_.same_family + plan_.row(home_);
    for (const Lanes partners : Block::lanes(0, items_.count)) {
      const Ints pair = partners.load(row);
      const Ints there = gather(scratch_.affinity, partners.load(work_.label));
      const Ints here = pack_affinity(partners.load(home_pairs), partners.load(home_same_family));
      const Ints index = partners.index() + broadcast(items_.count);
      Mask is_open = partners.active() && there != i32{kNoSwap};
      if (plan_.has_rules()) is_open = is_open && partners.load(items_.rules.is_ruled) == 0;
      best.update(is_open, deltas.swap(partners, there - pair, here - pair) - noise(index), index);
    }
    const u32 index = best.reduce(block_).index;
    if (index == kNone || index < items_.count) return {index, kNone};
    return {work_.label[index - items_.count], index - items_.count};
  }

  /// Lists the members of the item's group whose leaders `goes` accepts, and returns how many.
  template <class Goes>
  FABEVO_DEVICE u32 list_movers(u32* movers, Goes goes) {
    const u32* labels = work_.label;
    const u32* leaders = plan_.has_rules() ? items_.rules.leader : nullptr;
    const u32 home = home_;
    return block_.compact(
        items_.count,
        [=](u32 item) {
          return labels[item] == home && goes(leaders != nullptr ? leaders[item] : item);
        },
        [=](u32 item, u32 number) {
          if (number < Proposals::kMaxMovers) movers[number] = item;
        });
  }

  /// The best move of several members of the item's group to any other group.
  FABEVO_DEVICE Move move_cluster(const u32* movers, u32 count) {
    if (count > Proposals::kMaxMovers) return {};
    if (plan_.has_rules()) count_clashes(movers, count);
    GroupSums rest{};
    const GroupSums cluster = split_home(movers, count, rest);
    const CostModel model = plan_.model();
    const float left = model.estimate(rest, nullptr).energy - work_.energy[home_];
    for (const u32 group : Block::indices(plan_.groups)) {
      const GroupSums there = work_.sums_of(group);
      i64 pairs = 0;
      FamilyPair families = there.size == 0 ? cluster.families : there.families;
      for (const u32 i : scalar_lanes::StridedRange<u32, 1>(0, there.size == 0 ? 0 : count)) {
        const u32 cell = plan_.row(group) + movers[i];
        pairs += plan_.pairs[cell];
        families += scratch_.new_families[i] & zero_halves(plan_.same_family[cell]);
      }
      const bool may_join =
          group != home_ && there.size + count <= items_.max_size && there.size + rest.size != 0;
      const GroupSums joined{there.pairs + cluster.pairs + static_cast<float>(2 * pairs),
                             there.load + cluster.load, there.size + count, families};
      scratch_.delta[group] =
          may_join ? left + (model.estimate(joined, nullptr).energy - work_.energy[group])
                   : float{kBarred};
    }
    Block::sync();
    // The groups share one variate, or a cluster would nearly always find some group to go to.
    LaneArgMin best(temperature_ * exponential_variate(salt_));
    for (const Lanes groups : Block::lanes(0, plan_.groups))
      best.update(may_enter(groups), groups.load(scratch_.delta), groups.index());
    return {best.reduce(block_).index, kNone};
  }

 private:
  [[nodiscard]] FABEVO_DEVICE Floats noise(Ints index) const {
    return exponential_variate(index ^ salt_) * temperature_;
  }

  [[nodiscard]] FABEVO_DEVICE Mask may_enter(const Lanes& groups) const {
    const Mask is_other = groups.active() && groups.index() != broadcast(home_);
    return plan_.has_rules() ? is_other && groups.load(scratch_.clashes) == 0 : is_other;
  }

  FABEVO_DEVICE void count_clashes(const u32* movers, u32 count) const {
    const Rules& rules = items_.rules;
    for (const Lanes groups : Block::lanes(0, plan_.groups)) groups.store_all(scratch_.clashes, 0);
    Block::sync();
    for (u32 mover = 0; mover < count; ++mover) {
      const u32 first = rules.first_apart[movers[mover]];
      for (const u32 i : Block::indices(rules.first_apart[movers[mover] + 1] - first))
        Block::atomic_add(&scratch_.clashes[work_.label[rules.apart[first + i]]], 1);
    }
    Block::sync();
  }

  /// Returns the sums of the movers, and sets those of the `rest` of their group.
  FABEVO_DEVICE GroupSums split_home(const u32* movers, u32 count, GroupSums& rest) {
    const CoarseItems& coarse = plan_.data.coarse;
    i64 within = 0;
    i64 with_home = 0;
    i32 load = 0;
    FamilyPair families = 0;
    FamilyPair families_lost = 0;
    for (const u32 i : Block::indices(count)) {
      const u32 item = movers[i];
      const Affinity earlier = affinity_to(coarse, item, movers, i);
      const Affinity later = affinity_to(coarse, item, movers + i, count - i);
      within += i64{earlier.pairs} + later.pairs + coarse.self_pair[item];
      with_home += i64{work_.own_pairs[item]} + coarse.self_pair[item];
      load += coarse.load[item];
      families += scratch_.new_families[i] = zero_halves(earlier.same_family);
      families_lost +=
          zero_halves(earlier.same_family | (work_.own_same_family[item] - later.same_family));
    }
    within = block_.sum(within);
    load = block_.sum(load);
    const RunningSums all = plan_.sums[home_];
    rest = {static_cast<float>(all.pairs - (2 * block_.sum(with_home)) + within), all.load - load,
            static_cast<u32>(all.size) - count, all.families - block_.sum(families_lost)};
    return {static_cast<float>(within), load, count, block_.sum(families)};
  }

  Block& block_;
  const SharedPartition<CostModel>& plan_;
  const typename CostModel::Workspace& work_;
  const Items& items_;
  const ProposalWorkspace& scratch_;
  u32 item_;
  u32 home_;
  float temperature_;
  i32 salt_;
};

/// A block finds one proposal, and its bid.
template <class CostModel>
struct Propose {
  using Team = Block;

  SharedPartition<CostModel> plan;
  Proposals proposals;
  SlotWorkspaces<ProposalWorkspace> workspaces;
  u64 key;
  u32 first_item;  ///< The items take turns, from this one on.
  float temperature;

  FABEVO_FLAT FABEVO_DEVICE void operator()(Block& block, u32 proposal, u32 slot) const {
    FABEVO_MARK("step");
    const Items& items = plan.data.items;
    const CoarseItems& coarse = plan.data.coarse;
    SplitMix64 rng(key + proposal);
    const bool is_single = proposal < proposals.singles;
    const u32 item = is_single ? (first_item + proposal) % items.count : rng.below(items.count);
    const ProposalWorkspace scratch = workspaces.of(slot, plan);
    Proposer<CostModel> proposer(block, plan, scratch, rng, item, temperature);
    u32* const movers = proposals.movers_of(proposal);
    u32 size = 1;
    Move move;
    if (is_single && !(plan.has_rules() && items.rules.is_bound(item))) {
      move = proposer.move_item(movers);
    } else {
      // An item that is bound to others moves with its set.
      const Cluster cluster{plan.has_rules() ? items.rules.leader[item] : item,
                            rng.below(Cluster::kKinds)};
      size = proposer.list_movers(movers, [&](u32 leader) {
        return is_single ? leader == cluster.centre : cluster.has(coarse, leader);
      });
      move = proposer.move_cluster(movers, size);
    }
    // Items that weigh more bid more: they freeze first, and have the fewest chances to move.
    const i32 bid = bits_of((to_float(coarse.self_pair[item]) + 1) * rng.between(0, 1));
    Block::once([&] {
      proposals.home[proposal] = move.target == kNone ? kNone : plan.work.label[item];
      proposals.target[proposal] = move.target;
      proposals.partner[proposal] = move.partner;
      proposals.size[proposal] = size;
      proposals.bid[proposal] = bid;
    });
  }
};

/// A warp compares one proposal with all the others, and relabels its items if it wins.
struct Claim {
  using Team = Warp;

  Proposals proposals;
  u32* label;

  FABEVO_FLAT FABEVO_DEVICE void operator()(Warp& /*warp*/, u32 proposal, u32 /*slot*/) const {
    const u32 home = proposals.home[proposal];
    const u32 target = proposals.target[proposal];
    const bool wins = target != kNone && !is_outbid(proposal, broadcast(home), broadcast(target));
    for (const u32 i : Warp::indices(wins ? proposals.size[proposal] : 0))
      label[proposals.movers_of(proposal)[i]] = target;
    Warp::single([&] {
      proposals.won[proposal] = wins ? 1 : 0;
      if (wins && proposals.partner[proposal] != kNone) label[proposals.partner[proposal]] = home;
    });
  }

  [[nodiscard]] FABEVO_DEVICE bool is_outbid(u32 proposal, Ints home, Ints target) const {
    const Ints bid(proposals.bid[proposal]);
    Ints rivals(0);
    for (const Lanes others : Warp::lanes(0, proposals.count)) {
      const Ints from = others.load(proposals.home);
      const Ints to = others.load(proposals.target);
      const Ints their_bid = others.load(proposals.bid);
      const Mask touches = from == home || from == target || to == home || to == target;
      const Mask beats =
          bid < their_bid || (bid == their_bid && others.index() < broadcast(proposal));
      rivals = select(others.active() && touches && beats, broadcast(1), rivals);
    }
    return Warp::any(rivals != 0);
  }
};

/// A block updates the two groups of one proposal, if it has won.
template <class CostModel>
struct Commit {
  using Team = Block;

  SharedPartition<CostModel> plan;
  Proposals proposals;

  FABEVO_FLAT FABEVO_DEVICE void operator()(Block& /*block*/, u32 proposal, u32 /*slot*/) const {
    if (proposals.won[proposal] == 0) return;
    const u32 partner = proposals.partner[proposal];
    for (i32 sign = -1; sign <= 1; sign += 2) {
      GroupUpdate<CostModel> update(plan, (sign < 0 ? proposals.home : proposals.target)[proposal]);
      for (u32 i = 0; i < proposals.size[proposal]; ++i)
        update.count(proposals.movers_of(proposal)[i], sign);
      if (partner != kNone) update.count(partner, -sign);
      update.finish();
    }
  }
};

}  // namespace fabevo::partition::FABEVO_WARP
