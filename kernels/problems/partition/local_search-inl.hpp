// Repair and simulated annealing for partitions, with a warp for each chain.
//
// The chain visits the groups in turn, and takes each member of the group in hand. A step evaluates
// that item's move to every group and its swap with every item, a lane for each. Every delta gets
// noise in proportion to the temperature, and the least is taken if it is then below zero. Going
// group by group lets all the members share one table of affinities to their group.

#include "kernels/common/task.hpp"
#include "kernels/problems/partition/solution_state-inl.hpp"

namespace fabevo::partition::FABEVO_WARP {

/// The task (common/task.hpp) of one chain. It leaves the best partition met in the genome, by its
/// own approximate deltas. A trial is a step for one item.
template <class CostModel>
class Annealer {
 public:
  using Team = Warp;
  using Data = typename CostModel::Data;
  using Workspace = typename CostModel::Workspace;

  /// What the chain is doing.
  enum class Phase : std::uint8_t {
    kMeasure,  ///< Sums up each group of the genome.
    kRepair,   ///< Moves items until the groups are neither too many nor too large.
    kEnter,    ///< Starts the visit of the next group.
    kCount,    ///< Counts its members into the affinities.
    kVisit,    ///< Gives each of them a step.
    kDone,
  };

  /// All that one step hands to the next.
  struct State {
    Score best;
    Totals totals;
    AnnealParams params;
    SplitMix64 rng;
    u32 trial;
    u32 trials;
    u32 home;             ///< The group under visit.
    u32 home_size;        ///< Its size when the visit began.
    u32 position;         ///< The next of those members.
    FamilyPair families;  ///< The distinct families of the members counted so far, while measuring.
    Phase phase;
  };

  FABEVO_DEVICE Annealer(Team& /*team*/, const Data& data, const Workspace& work, Word* genome)
      : data_(data), work_(work), genome_(genome) {}

  FABEVO_DEVICE State& state() { return state_; }
  [[nodiscard]] FABEVO_DEVICE bool done() const { return state_.phase == Phase::kDone; }

  FABEVO_FLAT FABEVO_DEVICE void start(Random random, u32 trials) {
    state_.best = Score::unscored();
    state_.rng = random.fork();
    state_.trials = trials;
    state_.params = CostModel::draw_params(
        data_, state_.rng, static_cast<float>(trials) / static_cast<float>(data_.items.count));
    if constexpr (CostModel::kHasLines) {
      start_on_lines();
    } else if (partition().has_rules()) {
      Warp::single([&] { enforce_rules(data_.items, genome_, work_.visit, work_.members); });
    }
    partition().load_labels(genome_);
    list_home();
  }

  FABEVO_FLAT FABEVO_DEVICE u32 step() {
    if (state_.phase == Phase::kEnter) {
      enter_next_group();
    } else if (state_.phase == Phase::kMeasure || state_.phase == Phase::kCount) {
      count_next_member();
    } else {
      move_next_item();
    }
    return data_.items.count;
  }

  /// Labels each group by its first member, unless labels stand for lines.
  FABEVO_DEVICE void finish() {
    if constexpr (CostModel::kHasLines) return Warp::sync();
    u32* const first = work_.members;
    Warp::single([&] {
      for (u32 item = data_.items.count; item-- > 0;) first[genome_[item]] = item;
    });
    for (const u32 item : Warp::indices(data_.items.count)) genome_[item] = first[genome_[item]];
    Warp::sync();
  }

 private:
  /// A cluster move that passes costs a move for each member. This bounds the time of its step.
  static constexpr u32 kMaxClusterGroup = 256;
  /// These bound the time of a step that moves bound sets.
  static constexpr u32 kMaxSetsPerVisit = 4;
  static constexpr u32 kMaxTargetsPerSet = 8;

  [[nodiscard]] FABEVO_DEVICE PartitionState<CostModel> partition() {
    return {data_, work_, state_.params, state_.totals};
  }

  [[nodiscard]] FABEVO_DEVICE u32 max_moves() const { return genome_[data_.items.count]; }

  FABEVO_DEVICE void start_on_lines() {
    if (partition().has_rules()) {
      Warp::single([&] {
        enforce_rules_on_lines(data_.items, genome_, work_.label, work_.visit, work_.members);
      });
    }
    Warp warp;
    state_.totals.moves = CostModel::draw_penalty(data_, state_.params, state_.rng);
    state_.totals.moves.excess =
        static_cast<i32>(data_.lines.count_moves(warp, data_.items.count, genome_) - max_moves());
  }

  /// Raises the price of a move while there are too many, and else lowers it.
  FABEVO_DEVICE void adapt_price() {
    constexpr float kMaxPrice = 0x1p60F;
    MovePenalty& penalty = state_.totals.moves;
    const float step = data_.tuning.move_price_rate / static_cast<float>(data_.items.count);
    const float factor = penalty.excess > 0 ? 1 + step : 1 / (1 + step);
    penalty.price = maximum(minimum(penalty.price * factor, kMaxPrice), penalty.least_price);
  }

  /// The temperature for a move of this item. On lines, it also follows the price of a move.
  [[nodiscard]] FABEVO_DEVICE float temperature(u32 item) const {
    const float progress = static_cast<float>(state_.trial) / static_cast<float>(state_.trials);
    AnnealParams params = state_.params;
    if constexpr (CostModel::kHasLines)
      params.temperature += params.temperature_per_price * state_.totals.moves.price;
    return params.cooled(progress) * CostModel::temperature_scale(data_, item);
  }

  FABEVO_DEVICE i32 draw_salt() { return static_cast<i32>(state_.rng.bits()); }

  FABEVO_DEVICE void list_home() {
    state_.home_size = partition().list_members(state_.home, work_.visit);
    state_.position = 0;
    state_.families = 0;
    partition().clear_home();
  }

  FABEVO_DEVICE void count_next_member() {
    if (!CostModel::kHasLines || state_.home_size != 0) {
      const u32 member = work_.visit[state_.position++];
      state_.families += zero_halves(work_.home_same_family[member]);
      partition().count_in_home(member, 1);
      if (state_.position < state_.home_size) return;
    }
    if (state_.phase == Phase::kCount) {
      state_.position = 0;
      state_.phase = Phase::kVisit;
      return;
    }
    partition().measure_home(state_.home, state_.home_size, state_.families);
    if (++state_.home < state_.totals.groups) return list_home();
    if (state_.params.cap < 0) state_.params.cap = state_.totals.integer;
    state_.phase = Phase::kRepair;
  }

  FABEVO_DEVICE void enter_next_group() {
    if (++state_.home >= state_.totals.groups) state_.home = 0;
    if (is_empty_line()) return;
    // Each bound set gets about one try in a sweep of the groups.
    const u32 sets = partition().has_rules()
                         ? hd::min(divide_up(data_.items.rules.sets, state_.totals.groups),
                                   u32{kMaxSetsPerVisit})
                         : 0;
    for (u32 turn = state_.rng.between(0, 1) < state_.params.cluster_rate ? 0 : 1; turn <= sets;
         ++turn)
      move_cluster(turn > 0);
    if (state_.home >= state_.totals.groups) state_.home = 0;
    if (is_empty_line()) return;
    list_home();
    state_.phase = Phase::kCount;
  }

  [[nodiscard]] FABEVO_DEVICE bool is_empty_line() const {
    return CostModel::kHasLines && work_.size[state_.home] == 0;
  }

  /// A step of the repair, which takes a move whatever its delta, or of a visit.
  FABEVO_DEVICE void move_next_item() {
    const bool visiting = state_.phase == Phase::kVisit;
    const u32 item = visiting ? work_.visit[state_.position++] : find_item_to_repair();
    if (item == kNone) return end_repair();
    const u32 home = work_.label[item];
    const Move move = partition().best_move(item, visiting, visiting ? temperature(item) : 0,
                                            draw_salt(), visiting ? 0 : float{kBarred});
    const bool moved = move.target != kNone && try_move(item, home, move, visiting);
    if (!visiting) return;
    if (moved) keep_if_best();
    if constexpr (CostModel::kHasLines) adapt_price();
    if (++state_.trial == state_.trials) {
      state_.phase = Phase::kDone;
    } else if (state_.position == state_.home_size) {
      state_.phase = Phase::kEnter;
    } else if (moved) {
      partition().count_in_home(item, -1);
      if (move.partner != kNone) partition().count_in_home(move.partner, 1);
    }
  }

  /// Makes a move, but takes it back if it `may_undo` and its delta proves too low.
  FABEVO_DEVICE bool try_move(u32 item, u32 home, const Move& move, bool may_undo) {
    const bool undone = partition().apply(item, move) && may_undo;
    if (undone) partition().apply(item, {home, move.partner});
    partition().close_gap(home);
    return !undone;
  }

  /// The first item of the smallest group while there are too many groups, and then of the smallest
  /// that is too large. kNone if there is neither.
  [[nodiscard]] FABEVO_DEVICE u32 find_item_to_repair() const {
    const Items& items = data_.items;
    const auto largest_spared =
        static_cast<i32>(state_.totals.groups > items.max_groups ? 0 : items.max_size);
    LaneArgMin smallest(kBarred);
    for (const Lanes lanes : Warp::lanes(0, items.count)) {
      const Ints size = gather(work_.size, lanes.load(work_.label));
      smallest.update(lanes.active() && broadcast(largest_spared) < size, to_float(size),
                      lanes.index());
    }
    return smallest.reduce().index;
  }

  FABEVO_DEVICE void end_repair() {
    keep_if_best();
    state_.home = state_.rng.below(state_.totals.groups);
    state_.phase = state_.trials == 0 ? Phase::kDone : Phase::kEnter;
  }

  /// Moves a cluster of the group in hand to another group at random, or a bound set to the best of
  /// a few, if that passes the Metropolis test. This splits and merges groups, which single moves
  /// do only uphill.
  FABEVO_DEVICE void move_cluster(bool is_bound_set) {
    const u32 targets = partition().targets();
    const u32 first = state_.rng.below(targets);
    if (!is_bound_set && (first == state_.home || work_.size[state_.home] > kMaxClusterGroup))
      return;
    const u32 size = is_bound_set ? list_bound_set() : list_cluster();
    if (size < 2 || (!is_bound_set && work_.size[first] + size > data_.items.max_size)) return;

    const u32 home = work_.label[work_.visit[0]];
    float least = temperature(work_.visit[0]) * exponential_variate(draw_salt());
    u32 target = kNone;
    for (u32 i = 0; i < (is_bound_set ? hd::min(targets, u32{kMaxTargetsPerSet}) : 1); ++i) {
      const u32 group = first + i < targets ? first + i : first + i - targets;
      if (group == home || !partition().may_join(size, group)) continue;
      const float delta = partition().delta_of_cluster(size, home, group);
      target = delta < least ? group : target;
      least = minimum(delta, least);
    }
    if (target == kNone) return;
    if (move_all(size, target)) {
      move_all(size, home);
      return;
    }
    partition().close_gap(home);
    keep_if_best();
  }

  /// Moves the cluster, and says whether that left a group that its delta underestimated.
  FABEVO_DEVICE bool move_all(u32 size, u32 target) {
    bool underestimated = false;
    for (u32 i = 0; i < size; ++i)
      underestimated = partition().apply(work_.visit[i], {target, kNone});
    return underestimated;
  }

  /// Lists a bound set at random in work.visit.
  FABEVO_DEVICE u32 list_bound_set() {
    const Rules& rules = data_.items.rules;
    const u32 leader = rules.set_leader[state_.rng.below(rules.sets)];
    u32* const cluster = work_.visit;
    Warp::sync();
    return Warp::compact(
        data_.items.count, [=](u32 item) { return rules.leader[item] == leader; },
        [=](u32 item, u32 number) { cluster[number] = item; });
  }

  /// Lists in work.visit a Cluster of the group in hand. A bound set goes as its leader does.
  FABEVO_DEVICE u32 list_cluster() {
    const u32* members = work_.members;
    u32* cluster = work_.visit;
    const u32 size = partition().list_members(state_.home, work_.members);
    const u32* leaders = partition().has_rules() ? data_.items.rules.leader : nullptr;
    const auto leader_of = [=](u32 i) {
      return leaders != nullptr ? leaders[members[i]] : members[i];
    };
    const u32 centre = leader_of(state_.rng.below(size));
    const Cluster drawn{centre, state_.rng.below(Cluster::kKinds)};
    const CoarseItems& coarse = data_.coarse;
    return Warp::compact(
        size, [&](u32 i) { return drawn.has(coarse, leader_of(i)); },
        [=](u32 i, u32 number) { cluster[number] = members[i]; });
  }

  FABEVO_DEVICE void keep_if_best() {
    Score score = data_.score(state_.totals.integer, state_.totals.fixed_point);
    if constexpr (CostModel::kHasLines) {
      // Rounding slack counts below zero.
      if (state_.params.slack_weight != 0) score.secondary += u64{1} << (kTieBits - 1);
      score = with_moves(score, max_moves() + state_.totals.moves.excess, max_moves());
    }
    if (!(score < state_.best)) return;
    state_.best = score;
    const u32* const labels = work_.label;
    for (const u32 item : Warp::indices(data_.items.count)) genome_[item] = labels[item];
  }

  const Data& data_;
  const Workspace& work_;
  Word* genome_;
  State state_{};
};

}  // namespace fabevo::partition::FABEVO_WARP
