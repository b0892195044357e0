// Tabu search for a group of negative reduced cost (pricing.hpp), with a warp for each chain. A
// step evaluates adding or dropping every item, a lane for each. This is code for any warp: see
// common/warp-inl.hpp.
//
// The problem's CostModel (solution_state-inl.hpp) also supplies the cost in the units of the
// duals:
//
//     static Floats group_costs(const Data&, const LaneGroups&);

#include "kernels/problems/partition/local_search-inl.hpp"

namespace fabevo::partition::FABEVO_WARP {

/// What the cost of a group depends on, for one group in each lane.
struct LaneGroups {
  Floats pairs;
  Ints load;
  Ints size;
  Ints yield_families;
  Ints setup_families;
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
    SplitMix64 rng;
    i64 pairs;  ///< With the next three, the Group in hand, in the units of CoarseItems.
    i32 load;
    i32 size;
    FamilyPair families;
    float duals;  ///< The sum of its members' duals.
    float best;   ///< The reduced cost of the group in the genome.
    i32 step;
    i32 steps;
  };

  FABEVO_DEVICE TabuSearch(Team& /*team*/, const Data& data, const Workspace& work, Word* genome)
      : data_(data), layout_{data.items.count}, work_(work), genome_(genome) {}

  FABEVO_DEVICE State& state() { return state_; }
  [[nodiscard]] FABEVO_DEVICE bool done() const { return state_.step >= state_.steps; }

  FABEVO_FLAT FABEVO_DEVICE void start(Random random, u32 trials) {
    state_.rng = random.fork();
    state_.steps = static_cast<i32>(hd::min(trials, u32{kMaxSteps}));
    state_.best = load_group();
  }

  FABEVO_FLAT FABEVO_DEVICE u32 step() {
    const auto [reduced_cost, item] = best_flip();
    ++state_.step;
    if (item != kNone) {
      const u32 most =
          work_.sign[item] > 0 ? data_.tuning.max_member_tenure : data_.tuning.max_tabu_tenure;
      const auto tenure = static_cast<i32>(1 + state_.rng.below(most));
      flip(item, state_.step + tenure);
      if (reduced_cost < state_.best) keep(reduced_cost);
    }
    return layout_.items;
  }

  /// Scores the best group afresh, so that its score does not depend on the way to it.
  FABEVO_FLAT FABEVO_DEVICE Score finish() {
    return pricing_score(state_.step == 0 ? state_.best : load_group());
  }

 private:
  static constexpr u32 kMaxSteps = 1U << 30;

  /// Makes the genome's group the one in hand, and returns its reduced cost.
  FABEVO_DEVICE float load_group() {
    Warp::sync();
    for (const u32 item : Warp::indices(layout_.items)) {
      std::memcpy(&work_.dual[item], &genome_[layout_.dual(item)], sizeof(float));
      work_.sign[item] = 1;
      work_.pairs[item] = work_.tabu_until[item] = 0;
      work_.same_family[item] = 0;
    }
    Warp::sync();
    state_.pairs = state_.load = state_.size = 0;
    state_.families = 0;
    state_.duals = 0;
    for (u32 item = 0; item < layout_.items; ++item) {
      if (genome_[item] != 0) flip(item, 0);
    }
    const LaneGroups group{static_cast<float>(state_.pairs), state_.load, state_.size,
                           static_cast<i32>(yield_of(state_.families)),
                           static_cast<i32>(setup_of(state_.families))};
    return Warp::min(CostModel::group_costs(data_, group)) - state_.duals;
  }

  /// The flip that leaves the least reduced cost, of those that are not tabu or, by aspiration,
  /// give a new best.
  [[nodiscard]] FABEVO_DEVICE LaneArgMin::Result best_flip() const {
    const auto pairs = static_cast<float>(state_.pairs);
    const auto yields = static_cast<i32>(yield_of(state_.families));
    const auto setups = static_cast<i32>(setup_of(state_.families));
    const auto max_size = static_cast<i32>(data_.items.max_size);
    const Ints anchor(genome_[layout_.anchor()]);
    LaneArgMin best(kBarred);
    for (const Lanes items : Warp::lanes(0, layout_.items)) {
      const Ints sign = select(items.active(), items.load(work_.sign), broadcast(0));
      const Floats real_sign = to_float(sign);
      const Ints same = items.load(work_.same_family);
      const Floats affinity = to_float(items.load(work_.pairs));
      const LaneGroups flipped{
          (real_sign * (affinity + affinity + to_float(items.load(data_.coarse.self_pair)))) +
              pairs,
          (sign * items.load(data_.coarse.load)) + state_.load, sign + state_.size,
          select((same & i32{kHalfMask}) == 0, sign, broadcast(0)) + yields,
          select((same >> kHalfBits) == 0, sign, broadcast(0)) + setups};
      const Floats reduced_cost = CostModel::group_costs(data_, flipped) -
                                  ((real_sign * items.load(work_.dual)) + state_.duals);
      const Mask allowed =
          items.load(work_.tabu_until) < state_.step + 1 || reduced_cost < state_.best;
      best.update(
          items.active() && allowed && items.index() != anchor && flipped.size < max_size + 1,
          reduced_cost, items.index());
    }
    return best.reduce();
  }

  /// Adds an item to the group in hand, or drops it.
  FABEVO_DEVICE void flip(u32 item, i32 tabu_until) {
    const i32 sign = work_.sign[item];
    state_.pairs += sign * ((2 * i64{work_.pairs[item]}) + data_.coarse.self_pair[item]);
    state_.load += sign * data_.coarse.load[item];
    state_.size += sign;
    state_.families += sign * zero_halves(work_.same_family[item]);
    state_.duals += to_float(sign) * work_.dual[item];
    Warp::single([&] {
      work_.sign[item] = -sign;
      work_.tabu_until[item] = tabu_until;
    });
    const i32* row = data_.coarse.row(item);
    i32* const pairs = work_.pairs;
    FamilyPair* const same_family = work_.same_family;
    for (const Lanes items : Warp::lanes(0, layout_.items)) {
      const Ints entry = items.load(row);
      items.store(pairs, items.load(pairs) + (pairs_of(entry) * sign));
      items.store(same_family, items.load(same_family) + (same_family_of(entry) * sign));
    }
    Warp::sync();
  }

  FABEVO_DEVICE void keep(float reduced_cost) {
    state_.best = reduced_cost;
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
