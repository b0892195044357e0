// Tabu search for a group of negative reduced cost (pricing.hpp), with a warp for each chain. A
// step evaluates adding or dropping every item, a lane for each. This is code for any warp: see
// common/warp-inl.hpp.
//
// The problem's CostModel (solution_state-inl.hpp) also supplies the cost in the units of the
// duals:
//
//     // Each group differs from `near` by one item at most.
//     static Floats group_costs(const Data&, const LaneGroups&, const RunningSums& near);

#include "kernels/problems/partition/local_search-inl.hpp"

namespace fabevo::partition::FABEVO_WARP {

/// What the cost of a group depends on, for one group in each lane.
struct LaneGroups {
  Floats pairs;
  Ints load;
  Ints size;
  Ints yield_families;
  Ints setup_families;

  /// The same group in every lane.
  FABEVO_DEVICE static LaneGroups all(const RunningSums& sums) {
    return {static_cast<float>(sums.pairs), sums.load, sums.size,
            static_cast<i32>(yield_of(sums.families)), static_cast<i32>(setup_of(sums.families))};
  }
};

/// The items that a search may take, by their *places* in these arrays.
struct PricedItems {
  u32 count;
  const u32* item;  ///< Null if each item's place is its number.
  const i32* load;
  const i32* self_pair;
  const float* dual;
};

/// Where a tabu search stands.
struct TabuState {
  SplitMix64 rng;
  RunningSums group;
  float duals;  ///< The sum of its members' duals.
  float best;   ///< The least reduced cost so far.
  i32 step;
};

/// What a tabu search may do.
struct TabuRules {
  u32 anchor;  ///< The place of the member that stays.
  u32 max_size;
  u32 max_tabu_tenure;    ///< An item that was dropped stays out for up to this many steps.
  u32 max_member_tenure;  ///< One that was added stays in for up to this many.
};

/// The group of a tabu search, and the steps that change it. It refers to the search's workspace
/// and state, and keeps them in step.
template <class CostModel>
class TabuGroup {
 public:
  using Data = typename CostModel::Data;

  FABEVO_DEVICE TabuGroup(const Data& data, const PricedItems& items, const PricingWorkspace& work,
                          TabuState& state)
      : data_(data), items_(items), work_(work), state_(state) {}

  /// Starts from the empty group.
  FABEVO_DEVICE void clear() const {
    Warp::sync();
    for (const Lanes places : Warp::lanes(0, items_.count)) {
      places.store_all(work_.sign, 1);
      places.store_all(work_.pairs, 0);
      places.store_all(work_.same_family, 0);
      places.store_all(work_.tabu_until, 0);
    }
    Warp::sync();
    state_.group = {};
    state_.duals = 0;
  }

  [[nodiscard]] FABEVO_DEVICE float reduced_cost() const {
    const RunningSums& sums = state_.group;
    return first_lane(CostModel::group_costs(data_, LaneGroups::all(sums), sums)) - state_.duals;
  }

  /// Makes the best flip, and returns its place and the reduced cost that it leaves. The place is
  /// kNone if all are tabu.
  // NOLINTNEXTLINE(modernize-use-nodiscard): the state shows the step too.
  FABEVO_DEVICE LaneArgMin::Result step(const TabuRules& rules) const {
    const LaneArgMin::Result best = best_flip(rules);
    ++state_.step;
    if (best.index != kNone) {
      const u32 most = work_.sign[best.index] > 0 ? rules.max_member_tenure : rules.max_tabu_tenure;
      flip(best.index, state_.step + static_cast<i32>(1 + state_.rng.below(most)));
    }
    return best;
  }

  /// Adds an item to the group, or drops it.
  FABEVO_DEVICE void flip(u32 place, i32 tabu_until) const {
    const i32 sign = work_.sign[place];
    state_.group.count(sign, items_.load[place], items_.self_pair[place], work_.pairs[place],
                       work_.same_family[place]);
    state_.duals += to_float(sign) * items_.dual[place];
    Warp::single([&] {
      work_.sign[place] = -sign;
      work_.tabu_until[place] = tabu_until;
    });
    const u32* const item = items_.item;
    const i32* row = data_.coarse.row(item == nullptr ? place : item[place]);
    i32* const pairs = work_.pairs;
    FamilyPair* const same_family = work_.same_family;
    for (const Lanes places : Warp::lanes(0, items_.count)) {
      const Ints entry = item == nullptr ? places.load(row) : gather(row, places.load(item));
      places.store_all(pairs, places.load(pairs) + (pairs_of(entry) * sign));
      places.store_all(same_family, places.load(same_family) + (same_family_of(entry) * sign));
    }
    Warp::sync();
  }

 private:
  /// The flip that leaves the least reduced cost, of those that are not tabu or, by aspiration,
  /// give a new best.
  [[nodiscard]] FABEVO_DEVICE LaneArgMin::Result best_flip(const TabuRules& rules) const {
    const RunningSums sums = state_.group;
    const auto pairs = static_cast<float>(sums.pairs);
    const auto yields = static_cast<i32>(yield_of(sums.families));
    const auto setups = static_cast<i32>(setup_of(sums.families));
    const auto max_size = static_cast<i32>(rules.max_size);
    const Ints anchor(rules.anchor);
    LaneArgMin best(kBarred);
    for (const Lanes places : Warp::lanes(0, items_.count)) {
      const Ints sign = select(places.active(), places.load(work_.sign), broadcast(0));
      const Floats real_sign = to_float(sign);
      const Ints same = places.load(work_.same_family);
      const Floats affinity = to_float(places.load(work_.pairs));
      const LaneGroups flipped{
          (real_sign * (affinity + affinity + to_float(places.load(items_.self_pair)))) + pairs,
          (sign * places.load(items_.load)) + sums.load, sign + sums.size,
          select((same & i32{kHalfMask}) == 0, sign, broadcast(0)) + yields,
          select((same >> kHalfBits) == 0, sign, broadcast(0)) + setups};
      const Floats reduced_cost = CostModel::group_costs(data_, flipped, sums) -
                                  ((real_sign * places.load(items_.dual)) + state_.duals);
      const Mask allowed =
          places.load(work_.tabu_until) < state_.step + 1 || reduced_cost < state_.best;
      best.update(
          places.active() && allowed && places.index() != anchor && flipped.size < max_size + 1,
          reduced_cost, places.index());
    }
    return best.reduce();
  }

  const Data& data_;
  PricedItems items_;
  const PricingWorkspace& work_;
  TabuState& state_;
};

/// The task (common/task.hpp) of one tabu search. It leaves the best group met in the genome.
template <class CostModel>
class TabuSearch {
 public:
  using Team = Warp;
  using Data = PricingData<typename CostModel::Data>;
  using Workspace = PricingWorkspace;

  /// All that one step hands to the next.
  struct State {
    TabuState search;
    i32 steps;
  };

  FABEVO_DEVICE TabuSearch(Team& /*team*/, const Data& data, const Workspace& work, Word* genome)
      : data_(data), layout_{data.items.count}, work_(work), genome_(genome) {}

  FABEVO_DEVICE State& state() { return state_; }
  [[nodiscard]] FABEVO_DEVICE bool done() const { return state_.search.step >= state_.steps; }

  FABEVO_FLAT FABEVO_DEVICE void start(Random random, u32 trials) {
    state_.search.rng = random.fork();
    state_.steps = static_cast<i32>(hd::min(trials, u32{kMaxSteps}));
    for (const u32 item : Warp::indices(layout_.items))
      std::memcpy(&work_.dual[item], &genome_[layout_.dual(item)], sizeof(float));
    state_.search.best = load_group();
  }

  FABEVO_FLAT FABEVO_DEVICE u32 step() {
    const auto [reduced_cost, item] =
        group().step({genome_[layout_.anchor()], data_.items.max_size, data_.tuning.max_tabu_tenure,
                      data_.tuning.max_member_tenure});
    if (item != kNone && reduced_cost < state_.search.best) keep(reduced_cost);
    return layout_.items;
  }

  /// Scores the best group afresh, so that its score does not depend on the way to it.
  FABEVO_FLAT FABEVO_DEVICE Score finish() {
    return pricing_score(state_.search.step == 0 ? state_.search.best : load_group());
  }

 private:
  static constexpr u32 kMaxSteps = 1U << 30;

  [[nodiscard]] FABEVO_DEVICE TabuGroup<CostModel> group() {
    return {data_,
            {layout_.items, nullptr, data_.coarse.load, data_.coarse.self_pair, work_.dual},
            work_,
            state_.search};
  }

  /// Makes the genome's group the one in hand, and returns its reduced cost.
  FABEVO_DEVICE float load_group() {
    group().clear();
    for (u32 item = 0; item < layout_.items; ++item) {
      if (genome_[item] != 0) group().flip(item, 0);
    }
    return group().reduced_cost();
  }

  FABEVO_DEVICE void keep(float reduced_cost) {
    state_.search.best = reduced_cost;
    for (const u32 item : Warp::indices(layout_.items))
      genome_[item] = work_.sign[item] < 0 ? 1 : 0;
  }

  const Data& data_;
  PricingLayout layout_;
  const Workspace& work_;
  Word* genome_;
  State state_{};
};

/// Runs one tabu search on the calling thread.
template <class CostModel>
Score run_tabu_search(const typename TabuSearch<CostModel>::Data& data,
                      const PricingWorkspace& work, Word* genome, const Random& random, u32 trials,
                      const StopToken& stop) {
  Warp warp;
  return run_task(TabuSearch<CostModel>(warp, data, work, genome), random, trials, stop);
}

}  // namespace fabevo::partition::FABEVO_WARP
