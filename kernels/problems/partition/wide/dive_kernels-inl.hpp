// The kernels of column generation with an entropic master, and of its dive. A round has these
// steps:
//
//     Price      A warp runs a short tabu search at the duals, and adds one group to the pool.
//     KeyColumns, a sort, GatherColumns
//                The pool is sorted by size and hash, less duplicates and groups with placed items.
//     Balance    The master gives a column the value exp(-reduced cost / temperature), and moves
//     the
//                duals until each open item is covered once, as in Sinkhorn's method.
//     a sort, Prune, Fix
//                The worst columns are dropped, and the best disjoint ones become groups of the
//                plan.
//
// This is code for any warp, and follows a problem's CostModel (pricing-inl.hpp).

namespace fabevo::partition::FABEVO_WARP {

/// Groups with their costs. A column whose cost is kBarred does not count.
struct ColumnPool {
  static constexpr u32 kMaxSize = 64;

  u32 stride;
  u32* member;  ///< kMaxSize rows, so that the k-th members of all columns lie side by side.
  u32* size;
  float* cost;
  u64* hash;  ///< The exclusive or of hash_of() over its members.

  [[nodiscard]] FABEVO_HD u32* members(u32 k) const { return member + (std::size_t{k} * stride); }

  FABEVO_HD static u64 hash_of(u32 item) { return SplitMix64(item).wide_bits(); }
};

/// The counts that kernels hand to each other, so that the host need not wait for them.
struct DiveCounts {
  u32 open;     ///< The items that are in no group of the plan yet.
  u32 columns;  ///< The places of the pool that are in use.
  u32 kept;     ///< The columns that outlast the pruning, besides those of one item.
  float error;  ///< The mean distance of the covers from one.
};

/// All the state of a dive.
struct Dive {
  /// The columns that the pruning keeps, for each open item.
  static constexpr u32 kColumnsPerItem = 20;

  u32 capacity;  ///< The pool has this many places, and then one for each search of a round.
  ColumnPool pool;
  DiveCounts* counts;

  // Per place of the pool.
  u64* key;    ///< What the next sort goes by.
  u32* order;  ///< The result of the last sort.
  float* value;

  // Per item.
  u32* label;  ///< kNone while it is open.
  u32* place;  ///< Among the open items.
  float* dual;
  float* centre;  ///< Its dual when the round began.
  float* speed;   ///< The last change of its dual.
  i64* cover;     ///< The sum of the values of its columns, in fixed point.
  i64* sizes;     ///< The same, with each value times its column's size.

  // Per open item: the arrays of PricedItems.
  u32* open_item;
  i32* open_load;
  i32* open_self_pair;
  float* open_dual;

  [[nodiscard]] FABEVO_DEVICE PricedItems open_items(u32 all) const {
    return {counts->open, counts->open == all ? nullptr : open_item, open_load, open_self_pair,
            open_dual};
  }
};

/// The arrays of the warp that prices one column.
struct ColumnWorkspace : PricingWorkspace {
  /// The steps of a search. Many short searches from good columns find more than a few long ones.
  static constexpr u32 kSteps = 12;

  template <class Data>
  FABEVO_HD ColumnWorkspace(const Data& data, Arena& arena)
      : PricingWorkspace(data, arena),
        flipped(arena.take<u32>(kSteps)),
        members(arena.take<u32>(ColumnPool::kMaxSize)) {}

  u32* flipped;  ///< Per step: the place, or kNone.
  u32* members;
};

/// A warp runs one tabu search, and writes its group to a place of the pool that is its own.
template <class CostModel>
struct Price {
  using Team = Warp;

  typename CostModel::Data data;
  Dive dive;
  SlotWorkspaces<ColumnWorkspace> workspaces;
  u64 key;

  FABEVO_FLAT FABEVO_DEVICE void operator()(Warp& /*warp*/, u32 search, u32 slot) const {
    constexpr u32 kMaxTabuTenure = 30;  // As in SearchTuning, for so short a search.
    constexpr u32 kMaxMemberTenure = 3;
    const u32 column = dive.capacity + search;
    const PricedItems items = dive.open_items(data.items.count);
    if (items.count == 0) return Warp::single([&] { dive.pool.cost[column] = kBarred; });
    const ColumnWorkspace work = workspaces.of(slot, data);
    TabuState state{
        .rng = SplitMix64(key + search), .group = {}, .duals = 0, .best = -kBarred, .step = 0};
    const TabuGroup<CostModel> group(data, items, work, state);
    u64 hash = 0;
    const TabuRules rules{begin(group, state.rng, hash),
                          hd::min(data.items.max_size, u32{ColumnPool::kMaxSize}), kMaxTabuTenure,
                          kMaxMemberTenure};

    // The pool has the start already, so the result is the best other group.
    const u64 first_hash = hash;
    u64 best_hash = hash;
    u32 best_steps = 0;
    float least = kBarred;
    float cost = kBarred;
    for (u32 step = 0; step < ColumnWorkspace::kSteps; ++step) {
      FABEVO_MARK("step");
      const auto [reduced_cost, place] = group.step(rules);
      Warp::once([&] { work.flipped[step] = place; });
      if (place == kNone) continue;
      hash ^= ColumnPool::hash_of(dive.open_item[place]);
      if (reduced_cost >= least || hash == first_hash) continue;
      least = reduced_cost;
      cost = reduced_cost + state.duals;
      best_hash = hash;
      best_steps = step + 1;
    }
    Warp::single([&] {
      for (u32 step = best_steps; step < ColumnWorkspace::kSteps; ++step) {
        if (work.flipped[step] != kNone) work.sign[work.flipped[step]] *= -1;
      }
      dive.pool.cost[column] = cost;
      dive.pool.hash[column] = best_hash;
    });
    const u32 size =
        Warp::list_equal(reinterpret_cast<const u32*>(work.sign), items.count, kNone, work.members);
    for (const u32 k : Warp::indices(size))
      dive.pool.members(k)[column] = dive.open_item[work.members[k]];
    Warp::single([&] { dive.pool.size[column] = size; });
  }

  /// Starts from the open members of the best of three columns, or else from any two items. Returns
  /// the place of a member at random.
  FABEVO_DEVICE u32 begin(const TabuGroup<CostModel>& group, SplitMix64& rng, u64& hash) const {
    constexpr float kFreshShare = 0.2F;
    group.clear();
    const u32 kept = dive.counts->kept;
    u32 rank = kept;
    for (u32 draw = 0; draw < 3; ++draw) rank = hd::min(rank, rng.below(kept));
    const u32 column = dive.order[rank];
    const u32 size = rng.between(0, 1) < kFreshShare ? 0 : dive.pool.size[column];
    u32 anchor = kNone;
    u32 members = 0;
    const auto add = [&](u32 item) {
      group.flip(dive.place[item], 0);
      hash ^= ColumnPool::hash_of(item);
      if (rng.below(++members) == 0) anchor = dive.place[item];
    };
    for (u32 k = 0; k < size; ++k) {
      if (const u32 item = dive.pool.members(k)[column]; dive.label[item] == kNone) add(item);
    }
    if (members != 0) return anchor;
    const u32 first = rng.below(dive.counts->open);
    const u32 second = rng.below(dive.counts->open);
    add(dive.open_item[first]);
    if (second != first && data.items.max_size > 1) add(dive.open_item[second]);
    return anchor;
  }
};

/// The key of a column that is to be dropped.
inline constexpr u64 kLastKey = ~u64{0};

/// A thread for each place of the pool gives it a key: the larger columns first, and equal ones
/// side by side.
struct KeyColumns {
  Dive dive;

  FABEVO_DEVICE void operator()(u32 column) const {
    constexpr int kSizeBits = 7;
    const u32 size = dive.pool.size[column];
    bool counts = dive.pool.cost[column] < kBarred;
    for (const u32 k :
         scalar_lanes::StridedRange<u32, 1>(0, counts && column < dive.capacity ? size : 0))
      counts = dive.label[dive.pool.members(k)[column]] == kNone && counts;
    dive.key[column] = counts ? (u64{ColumnPool::kMaxSize - size} << (64 - kSizeBits)) |
                                    (dive.pool.hash[column] >> kSizeBits)
                              : kLastKey;
    dive.order[column] = column;
  }
};

/// The key by which ArrayLoops::sort orders the places of the pool.
struct ColumnKey {
  const u64* key;

  FABEVO_DEVICE u64 operator()(u32 column) const { return key[column]; }
};

/// A thread for each place of the new pool takes the column that the sort has put there.
struct GatherColumns {
  Dive dive;
  ColumnPool to;

  FABEVO_DEVICE void operator()(u32 place) const {
    const u32 column = dive.order[place];
    const u64 key = dive.key[column];
    const bool repeats = place != 0 && key == dive.key[dive.order[place - 1]];
    if (key == kLastKey && !repeats) dive.counts->columns = place;
    const u32 size = key == kLastKey ? 0 : dive.pool.size[column];
    for (const u32 k : scalar_lanes::StridedRange<u32, 1>(0, size))
      to.members(k)[place] = dive.pool.members(k)[column];
    to.size[place] = size;
    to.cost[place] = key == kLastKey || repeats ? float{kBarred} : dive.pool.cost[column];
    to.hash[place] = dive.pool.hash[column];
  }
};

/// One block runs the master, and then keys the columns for the dive.
struct Balance {
  using Team = Block;

  /// Large groups need this many. With half as many, a dive of them ends 1% worse.
  static constexpr u32 kIterations = 60;
  /// The weight of a proximal term, which holds the duals near those of the round before.
  static constexpr float kProximity = 0.005F;
  static constexpr float kCostPower = 0.4F;  ///< See key_columns().

  /// A value of one in the fixed point of the covers.
  static constexpr float kOne = 0x1p24F;
  /// Values are cut off at these powers of 2. Smaller ones do not count, and no sum can overflow.
  static constexpr float kMinExponent = -20;
  static constexpr float kMaxExponent = 12;

  Dive dive;
  float temperature;

  FABEVO_FLAT FABEVO_DEVICE void operator()(Block& block, u32 /*task*/, u32 /*slot*/) const {
    const u32 open = dive.counts->open;
    for (const u32 place : Block::indices(open)) {
      const u32 item = dive.open_item[place];
      dive.centre[item] = dive.dual[item];
      dive.speed[item] = 0;
    }
    float error = 0;
    for (u32 iteration = 0; iteration < kIterations && open != 0; ++iteration) {
      add_up_covers();
      error = move_duals(block, open);
    }
    for (const u32 place : Block::indices(open))
      dive.open_dual[place] = dive.dual[dive.open_item[place]];
    key_columns();
    Block::single([&] { dive.counts->error = error; });
  }

  [[nodiscard]] FABEVO_DEVICE Floats reduced_costs(const Lanes& columns) const {
    const Ints size = select(columns.active(), columns.load(dive.pool.size), broadcast(0));
    Floats reduced = columns.load(dive.pool.cost);
    for (u32 k = 0; any(broadcast(k) < size); ++k) {
      reduced = select(broadcast(k) < size,
                       reduced - gather(dive.dual, columns.load(dive.pool.members(k))), reduced);
    }
    return reduced;
  }

  FABEVO_DEVICE void add_up_covers() const {
    const float scale = -1 / (kLn2 * temperature);
    for (const Lanes columns : Block::lanes(0, dive.counts->columns)) {
      const Floats reduced = minimum(reduced_costs(columns), broadcast(kMinExponent / scale));
      const Mask counts = reduced < kMinExponent / scale;
      if (!any(counts)) continue;
      columns.store_all(
          dive.value,
          exp2_of(minimum(reduced * scale, broadcast(float{kMaxExponent}))) * float{kOne});
      for (const u32 column : columns.indices_where(counts)) {
        const auto value = static_cast<i64>(dive.value[column]);
        const u32 size = dive.pool.size[column];
        for (const u32 k : scalar_lanes::StridedRange<u32, 1>(0, size)) {
          const u32 item = dive.pool.members(k)[column];
          Block::atomic_add(&dive.cover[item], value);
          Block::atomic_add(&dive.sizes[item], value * size);
        }
      }
    }
    Block::sync();
  }

  /// The mean size of the columns that cover an item, by their values.
  [[nodiscard]] FABEVO_DEVICE float mean_size(u32 item) const {
    return static_cast<float>(dive.sizes[item] + 1) / static_cast<float>(dive.cover[item] + 1);
  }

  /// Moves each dual by the logarithm of its cover, with momentum. All the members of a column move
  /// at once, so the step is divided by the size of the columns. Returns DiveCounts::error.
  FABEVO_DEVICE float move_duals(Block& block, u32 open) const {
    constexpr float kMomentum = 0.8F;
    constexpr float kMinDivisor = 3;
    constexpr float kMinExcess = -3;
    constexpr float kUnit = 1024;  // Of the two sums.
    i32 sizes = 0;
    for (const u32 place : Block::indices(open))
      sizes += to_int(kUnit * mean_size(dive.open_item[place]));
    const float per_item = 1 / (kUnit * static_cast<float>(open));
    const float least_divisor = maximum(to_float(block.sum(sizes)) * per_item, kMinDivisor);
    i32 error = 0;
    for (const u32 place : Block::indices(open)) {
      const u32 item = dive.open_item[place];
      const float cover = static_cast<float>(dive.cover[item] + 1) / kOne;
      const float excess = (kLn2 * log2_of(cover)) +
                           (kProximity * (dive.dual[item] - dive.centre[item]) / temperature);
      const float pull =
          -temperature * maximum(excess, kMinExcess) / maximum(mean_size(item), least_divisor);
      const bool has_overshot = (pull < 0) != (dive.speed[item] < 0) && std::fabs(excess) > 1;
      dive.speed[item] = (has_overshot ? 0 : kMomentum * dive.speed[item]) + pull;
      dive.dual[item] += dive.speed[item];
      dive.cover[item] = dive.sizes[item] = 0;
      error += to_int(kUnit * minimum(std::fabs(cover - 1), 8.0F));
    }
    return to_float(block.sum(error)) * per_item;
  }

  /// Ranks columns by their value, times a power of their cost: a dear group is best fixed while
  /// there is still a choice.
  FABEVO_DEVICE void key_columns() const {
    for (const Lanes columns : Block::lanes(0, dive.counts->columns))
      columns.store_all(dive.value, reduced_costs(columns));
    for (const u32 column : Block::indices(dive.capacity)) {
      const float cost = dive.pool.cost[column];
      const float rank = cost < kBarred
                             ? dive.value[column] - (temperature * kCostPower * kLn2 *
                                                     log2_of(1 + (std::fabs(cost) / temperature)))
                             : 0;
      dive.key[column] = cost < kBarred ? pricing_score(rank).primary : kLastKey;
      dive.order[column] = column;
    }
  }
};

/// A thread for each rank drops the column there, unless it is among the best or has one item.
struct Prune {
  Dive dive;

  FABEVO_DEVICE void operator()(u32 rank) const {
    const u32 column = dive.order[rank];
    if (rank >= dive.counts->kept && dive.pool.size[column] > 1) dive.pool.cost[column] = kBarred;
  }
};

/// One warp moves the best disjoint columns into the plan, and lists the items that stay open.
struct Fix {
  using Team = Warp;

  Dive dive;
  u32 items;
  const i32* load;
  const i32* self_pair;
  u32 due;      ///< The items that should stay open.
  u32 overdue;  ///< The same, while the master is still far from its solution.

  FABEVO_FLAT FABEVO_DEVICE void operator()(Warp& /*warp*/, u32 /*task*/, u32 /*slot*/) const {
    constexpr float kMaxError = 0.02F;
    const DiveCounts counts = *dive.counts;
    const u32 wanted = counts.error > kMaxError ? overdue : due;
    u32 open = counts.open;
    for (u32 rank = 0; rank < counts.columns && open > wanted; ++rank) {
      const u32 column = dive.order[rank];
      const u32 size = dive.pool.size[column];
      i32 placed = 0;
      for (const u32 k : Warp::indices(size))
        placed += dive.label[dive.pool.members(k)[column]] == kNone ? 0 : 1;
      if (Warp::sum(placed) != 0) continue;
      Warp::sync();
      for (const u32 k : Warp::indices(size))
        dive.label[dive.pool.members(k)[column]] = dive.pool.members(0)[column];
      Warp::sync();
      open -= size;
    }
    list_open_items();
    Warp::single([&] {
      dive.counts->open = open;
      dive.counts->kept = hd::min(Dive::kColumnsPerItem * counts.open, counts.columns);
    });
  }

  FABEVO_DEVICE void list_open_items() const {
    Warp::compact(
        items, [this](u32 item) { return dive.label[item] == kNone; },
        [this](u32 item, u32 place) {
          dive.place[item] = place;
          dive.open_item[place] = item;
          dive.open_load[place] = load[item];
          dive.open_self_pair[place] = self_pair[item];
          dive.open_dual[place] = dive.dual[item];
        });
  }
};

/// A thread for each place of the pool. The first columns have one item each, and all are open.
template <class CostModel>
struct StartDive {
  typename CostModel::Data data;
  Dive dive;
  const float* first_duals;

  FABEVO_DEVICE void operator()(u32 item) const {
    const u32 items = data.items.count;
    if (item == 0) *dive.counts = {items, items, items, 0};
    dive.pool.cost[item] = kBarred;
    if (item >= items) return;
    const RunningSums alone{data.coarse.self_pair[item], data.coarse.load[item], 1,
                            family_pair(1, 1)};
    dive.pool.cost[item] = first_lane(CostModel::group_costs(data, LaneGroups::all(alone), alone));
    dive.pool.size[item] = 1;
    dive.pool.hash[item] = ColumnPool::hash_of(item);
    dive.pool.member[item] = dive.order[item] = item;
    dive.label[item] = kNone;
    dive.dual[item] = first_duals[item];
  }
};

}  // namespace fabevo::partition::FABEVO_WARP
