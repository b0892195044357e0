// Repair and local search for capacity plans, on every back end. The best plans lie on the boundary
// of the feasible set, so every move ends with a bisection for that boundary.
//
// Nearly all the work is in testing whether a plan fits, so a step is one such test. Threads with a
// plan each then run their tests together, whatever move each one is in.
#pragma once

#include "kernels/problems/capacity/evaluate.hpp"

namespace fabevo::capacity {

/// An exchange lowers up to this many products, and offers their hours to up to as many others.
inline constexpr u32 kMaxExchanged = 3;

/// An exchange lowers a product by up to 2^-d of its range, with d drawn below this, so that both
/// coarse and fine steps are tried.
inline constexpr u32 kDepthBits = 10;

/// The arrays of the search: those of scoring, and a plan to go back to.
template <class ArenaType = Arena>
struct SearchWorkspace : EvalWorkspace<ArenaType> {
  FABEVO_HD SearchWorkspace(const Data& data, ArenaType& arena)
      : EvalWorkspace<ArenaType>(data, arena),
        kept_slack(arena.template take<double>(data.machines)),
        kept(arena.template take<Word>(data.products)) {}

  typename ArenaType::template Array<double> kept_slack;
  typename ArenaType::template Array<Word> kept;
};

/// The task (common/task.hpp) of repairing and improving a plan. The first trials are coordinate
/// ascent: each raises one product. The rest are exchanges: each lowers a few products, raises a
/// few others and then those again, and is undone if the output has fallen.
template <class TeamType, class ArenaType = Arena>
class SearchTask {
 public:
  using Team = TeamType;
  using Data = capacity::Data;
  using Workspace = SearchWorkspace<ArenaType>;

  /// What the search is doing.
  enum class Phase : std::uint8_t {
    kTestStart,  ///< Tests whether the genome fits as it is.
    kShrink,     ///< Repairs: bisects for the factor by which all levels must shrink.
    kChoose,     ///< Picks the next product to raise.
    kRaise,      ///< Bisects for that product's level.
    kDone,
  };

  /// An exchange in progress.
  struct Exchange {
    double output_before;
    u32 key;      ///< The seed that picks its products.
    u32 lowered;  ///< How many of them it lowers.
    u32 products;
    u32 raised;  ///< How many products it has tried to raise.
  };

  /// All that one step hands to the next.
  struct State {
    Random random;
    Exchange exchange;  ///< Its `products` is zero if none is in progress.
    WeekCount weeks;
    u32 trial;
    u32 trials;
    u32 first_product;
    u32 product;
    // The bisection: `good` fits, `bad` does not, and `tested` is in the genome.
    u32 good;
    u32 bad;
    u32 tested;
    bool probing;  ///< The test is of one small step up.
    Phase phase;
  };

  FABEVO_HD SearchTask(Team& team, const Data& data, const Workspace& workspace, Word* genome)
      : team_(team), data_(data), workspace_(workspace), genome_(genome) {}

  FABEVO_HD State& state() { return state_; }
  [[nodiscard]] FABEVO_HD bool done() const { return state_.phase == Phase::kDone; }

  FABEVO_HD void start(Random random, u32 trials) {
    state_.first_product = random.below(data_.products);
    state_.random = random;
    state_.trials = trials;
    load_plan(team_, data_, workspace_, genome_);
  }

  FABEVO_HD u32 step() {
    if (state_.phase == Phase::kChoose) choose();
    if (state_.phase == Phase::kChoose || done()) return data_.products;
    WeekCount& weeks = state_.weeks;
    const EvalWorkspace<ArenaType>& workspace = workspace_;
    const u32 work = try_weeks(team_, data_, workspace, kStrictTolerance, weeks);
    const bool fails = workspace_.shortfall[0] > 0 || weeks.misses > data_.allowed_misses;
    if (fails || weeks.complete(data_)) {
      weeks = {};
      conclude_test(!fails);
    }
    return work;
  }

  /// Leaves the last plan that is known to fit. It must then be scored.
  FABEVO_HD void finish() {
    if (state_.phase == Phase::kShrink) shrink_to(state_.good);
    if (state_.phase == Phase::kRaise) set(state_.product, state_.good);
    end_exchange();
  }

 private:
  /// The search's tolerance is stricter than scoring's, since its running sums drift.
  static constexpr double kStrictTolerance = kTolerance / 8;
  static constexpr u32 kShareBits = 12;

  FABEVO_HD void conclude_test(bool fits) {
    if (state_.phase == Phase::kTestStart) {
      state_.phase = fits ? Phase::kChoose : Phase::kShrink;
      if (fits) return;
      keep();
      state_.good = 0;
      state_.bad = 1U << kShareBits;
    } else if (fits) {
      state_.good = state_.tested;
    } else {
      state_.bad = state_.probing ? state_.good : state_.tested;
    }
    state_.probing = false;
    const bool ends = state_.good + 1 >= state_.bad;
    state_.tested = ends ? state_.good : state_.good + ((state_.bad - state_.good) / 2);
    if (state_.phase == Phase::kShrink) {
      shrink_to(state_.tested);
    } else {
      set(state_.product, state_.tested);
    }
    if (ends) state_.phase = Phase::kChoose;
  }

  FABEVO_HD void choose() {
    Exchange& exchange = state_.exchange;
    if (exchange.raised == exchange.products) {
      end_exchange();
      if (state_.trial == state_.trials) {
        state_.phase = Phase::kDone;
        return;
      }
      if (state_.trial++ >= data_.products) begin_exchange();
    }
    state_.product = exchange.products != 0
                         ? exchanged_product(exchange.lowered + exchange.raised++)
                         : (state_.first_product + state_.trial - 1) % data_.products;
    state_.good = genome_[state_.product];
    if (data_.gene[state_.product].step == 0 || state_.good >= data_.top_level) return;
    // Most products are blocked, which one small step shows.
    state_.bad = data_.top_level + 1;
    state_.tested = hd::min(state_.good + 1 + (data_.top_level >> 20), data_.top_level);
    state_.probing = true;
    state_.phase = Phase::kRaise;
    set(state_.product, state_.tested);
  }

  [[nodiscard]] FABEVO_HD u32 exchanged_product(u32 i) const {
    return SplitMix64((u64{state_.exchange.key} << 32) | (i % state_.exchange.products))
        .below(data_.products);
  }

  FABEVO_HD void begin_exchange() {
    Random& random = state_.random;
    Exchange& exchange = state_.exchange;
    exchange.output_before = output(data_, workspace_.quantity);
    keep();
    exchange.lowered = 1 + random.below(kMaxExchanged);
    exchange.products = exchange.lowered + 1 + random.below(kMaxExchanged);
    const u32 depth = random.below(kDepthBits);
    exchange.key = random.bits();
    for (u32 i = 0; i < exchange.lowered; ++i) {
      const u32 product = exchanged_product(i);
      const Word level = genome_[product];
      set(product, level - hd::min(level, random.below((data_.top_level >> depth) + 1)));
    }
  }

  FABEVO_HD void end_exchange() {
    if (state_.exchange.products == 0) return;
    if (output(data_, workspace_.quantity) < state_.exchange.output_before) go_back();
    state_.exchange = {};
  }

  /// Gives every product share / 2^kShareBits of the level that it had.
  FABEVO_HD void shrink_to(u32 share) {
    team_.for_each(data_.products, [&](u32 product) {
      genome_[product] = static_cast<Word>((u64{workspace_.kept[product]} * share) >> kShareBits);
    });
    load_plan(team_, data_, workspace_, genome_);
  }

  /// Changes one level, and the slack of the machines that the product cannot avoid.
  FABEVO_HD void set(u32 product, Word level) {
    const double quantity = data_.gene[product].quantity(level);
    const double more = quantity - workspace_.quantity[product];
    const MachineHours* needs = data_.need + data_.first_need[product];
    team_.sync();
    team_.for_each(1, [&](u32 /*leader*/) {
      genome_[product] = level;
      workspace_.quantity[product] = quantity;
    });
    team_.for_each(data_.first_need[product + 1] - data_.first_need[product],
                   [&](u32 i) { workspace_.slack[needs[i].machine] -= more * needs[i].hours; });
    team_.sync();
  }

  FABEVO_HD void keep() {
    team_.for_each(data_.products,
                   [&](u32 product) { workspace_.kept[product] = genome_[product]; });
    team_.for_each(data_.machines, [&](u32 m) { workspace_.kept_slack[m] = workspace_.slack[m]; });
    team_.sync();
  }

  FABEVO_HD void go_back() {
    team_.sync();
    team_.for_each(data_.products, [&](u32 product) {
      genome_[product] = workspace_.kept[product];
      workspace_.quantity[product] = data_.gene[product].quantity(workspace_.kept[product]);
    });
    team_.for_each(data_.machines, [&](u32 m) { workspace_.slack[m] = workspace_.kept_slack[m]; });
    team_.sync();
  }

  Team& team_;
  const Data& data_;
  const Workspace& workspace_;
  Word* genome_;
  State state_{};
};

}  // namespace fabevo::capacity
