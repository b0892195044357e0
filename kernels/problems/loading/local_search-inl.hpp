// Repair and simulated annealing for machine loading, with a warp for each chain.
//
// The annealing arcs strategic oscillation: it may cross infeasible plans. It starts with time and
// slots valued at about their Lagrange multipliers, spare or lacking, so that parts come and go
// freely. As it cools, what is spare loses its credit and what is lacking grows dear, until the
// true objective is left. Each machine also has adaptive penalty weights, which grow for as long as
// it is over a limit.
//
// A trial is an ejection chain. Its first link is drawn at random, and the lanes pick each later
// one. It is accepted as soon as it passes the Metropolis test.

#include "kernels/common/task.hpp"
#include "kernels/problems/loading/ejection_chain-inl.hpp"

namespace fabevo::loading::FABEVO_WARP {

/// The task (common/task.hpp) of one annealing. It leaves the best feasible plan met in the genome.
/// `kSharesTools` must say whether Data::tooling is active.
template <bool kSharesTools>
class Annealer {
  using Chain = EjectionChain<kSharesTools>;

 public:
  using Team = Warp;
  using Data = loading::Data;
  using Workspace = SearchWorkspace;

  enum class Phase : std::uint8_t { kBeginStage, kRepair, kAnneal, kDone };

  /// All that one step hands to the next.
  struct State {
    Totals totals;  ///< In coarse units.
    Score best;
    SplitMix64 rng;
    PiecewiseLinear pool;  ///< The cost of the slack of all machines together.
    float initial_temperature;
    float temperature;
    float pool_weight;
    u32 stages_left;  ///< The stages that have not begun.
    u32 stages;
    /// The last stages, which start with a repair and keep to feasible plans.
    u32 feasible_stages;
    u32 trials_per_stage;
    u32 count;        ///< Trials made in this stage, or machines repaired.
    bool holds_best;  ///< The plan in hand is the best, and is not yet in the genome.
    Phase phase;
  };

  FABEVO_DEVICE Annealer(Team& /*team*/, const Data& data, const Workspace& work, Word* genome)
      : data_(data), tuning_(data.tuning), work_(work), plan_(data, work), genome_(genome) {}

  FABEVO_DEVICE State& state() { return state_; }
  [[nodiscard]] FABEVO_DEVICE bool done() const { return state_.phase == Phase::kDone; }

  FABEVO_FLAT FABEVO_DEVICE void start(Random random, u32 trials) {
    state_.totals = plan_.load(genome_);
    state_.best = Score::unscored();
    state_.rng = random.fork();
    state_.initial_temperature = state_.rng.between(tuning_.min_initial_temperature, 1);
    state_.pool_weight = 1;
    const float sweeps = static_cast<float>(trials) / static_cast<float>(data_.alternatives);
    const float stages = minimum(kMinStages + (tuning_.stages_per_sweep * sweeps), kMaxStages);
    state_.stages_left = state_.stages = static_cast<u32>(stages);
    state_.feasible_stages = 1 + static_cast<u32>(tuning_.feasible_share * stages);
    state_.trials_per_stage = divide_up(trials, state_.stages);
    track_best();
  }

  FABEVO_FLAT FABEVO_DEVICE u32 step() {
    if (state_.phase == Phase::kBeginStage) {
      begin_stage();
      return data_.alternatives;
    }
    Chain chain(data_, work_, state_.totals, state_.pool);
    if (state_.phase == Phase::kRepair ? drop_a_part(chain) : try_chain(chain)) {
      commit(chain);
    } else {
      chain.undo();
    }
    return kWorkPerTrial + (data_.alternatives / data_.machines);
  }

  /// A chain that is ended early may not have met a feasible plan yet, so it repairs the one in
  /// hand.
  FABEVO_FLAT FABEVO_DEVICE void finish() {
    for (state_.count = 0; !done();) {
      Chain chain(data_, work_, state_.totals, state_.pool);
      if (!drop_a_part(chain)) break;
      commit(chain);
    }
    if (state_.holds_best) plan_.store(genome_);
  }

 private:
  // The temperature and the penalties change from one stage to the next, and all arcs are then
  // evaluated anew. Even a short chain needs a few stages to cool in.
  static constexpr float kMinStages = 12;
  static constexpr float kMaxStages = 1U << 20;
  /// A heavier penalty would drown the objective in single precision.
  static constexpr float kMaxWeight = 1024;
  /// A trial gives up after drawing this many first links that are all out of reach.
  static constexpr u32 kMaxDraws = 8;
  static constexpr u32 kWorkPerTrial = 128;

  [[nodiscard]] FABEVO_DEVICE bool keeps_feasible() const {
    return state_.stages_left < state_.feasible_stages;
  }

  FABEVO_DEVICE void begin_stage() {
    const float relative_temperature = state_.initial_temperature *
                                       static_cast<float>(--state_.stages_left) /
                                       static_cast<float>(state_.stages);
    state_.temperature = data_.hints.step * ((tuning_.max_temperature * relative_temperature) +
                                             tuning_.min_temperature);
    set_penalties(relative_temperature);
    for (u32 m = 0; m < data_.machines; ++m) plan_.update_deltas(m);
    state_.count = 0;
    state_.phase = keeps_feasible() ? Phase::kRepair : Phase::kAnneal;
  }

  FABEVO_DEVICE void set_penalties(float relative_temperature) {
    const SearchHintsView& hints = data_.hints;
    const auto time_unit = static_cast<float>(data_.coarse.time_unit);
    const auto slot_unit = static_cast<float>(data_.coarse.slot_unit);
    const float credit =
        keeps_feasible() ? 0 : minimum(tuning_.credit_slope * relative_temperature, 1.0F);
    const float fine = tuning_.penalty / (relative_temperature + tuning_.penalty_offset);
    const float time_fine = tuning_.time_penalty * fine * hints.typical.time * time_unit;
    const float slot_fine = fine * hints.typical.slot * slot_unit;
    const float idle = data_.coarse.time_weight;
    const bool pooled = data_.overtime == Overtime::kPooled;
    Warp::sync();
    for (const u32 m : Warp::indices(data_.machines)) {
      const float time_multiplier = hints.multipliers[m].time * time_unit;
      const float slot_multiplier = hints.multipliers[m].slot * slot_unit;
      MachineState& machine = work_.machine[m];
      adapt(machine.time_weight, machine.now.time < 0, tuning_.time_weight_growth);
      adapt(machine.slot_weight, machine.now.slots < 0, tuning_.slot_weight_growth);
      PiecewiseLinear time{idle - (credit * time_multiplier),
                           idle - time_multiplier - (time_fine * machine.time_weight)};
      if (data_.overtime == Overtime::kPenalized) time.negative = maximum(time.negative, -idle);
      if (pooled) time = {idle - time_multiplier, idle - time_multiplier};
      machine.penalty = {
          time, {-credit * slot_multiplier, -slot_multiplier - (slot_fine * machine.slot_weight)}};
      if constexpr (kSharesTools)
        machine.copy_penalty = tuning_.copy_penalty * fine * hints.step / Magazines::kUnitWeight;
    }
    if constexpr (kSharesTools) plan_.magazines().adapt_weights(kMaxWeight);
    Warp::sync();
    // Pooled time has one multiplier. The machines charge that, and the pool charges the rest.
    if (!pooled) return;
    adapt(state_.pool_weight, data_.excess_time(state_.totals) > 0, tuning_.time_weight_growth);
    state_.pool = {(1 - credit) * hints.multipliers[0].time * time_unit,
                   -time_fine * state_.pool_weight};
  }

  FABEVO_DEVICE void adapt(float& weight, bool violated, float growth) const {
    weight = violated ? minimum(weight * growth, kMaxWeight)
                      : maximum(weight * tuning_.weight_decay, 1.0F);
  }

  /// Grows a chain until it passes, and says whether it did.
  FABEVO_DEVICE bool try_chain(Chain& chain) {
    if (++state_.count >= state_.trials_per_stage)
      state_.phase = state_.stages_left == 0 ? Phase::kDone : Phase::kBeginStage;
    const auto salt = static_cast<i32>(state_.rng.bits());
    const float threshold = state_.temperature * exponential_variate(salt);
    const float step = data_.hints.step;
    const float recovery = kSharesTools ? tuning_.recovery_with_tools : tuning_.recovery_per_link;
    Move move = draw_first_link(tuning_.reach * (threshold + (0.5F * state_.temperature)));
    while (move.arc != kNone) {
      chain.extend(move);
      if (chain.change() < threshold && (!keeps_feasible() || chain.stays_feasible())) return true;
      const u32 links_left = tuning_.max_links - chain.links();
      if (links_left == 0 || chain.change() > recovery * step * static_cast<float>(links_left))
        break;
      move = chain.propose(tuning_.noise * step, static_cast<i32>(state_.rng.bits()));
    }
    return false;
  }

  /// A random move whose reduced cost is at most `reach`.
  FABEVO_DEVICE Move draw_first_link(float reach) {
    for (u32 draw = 0; draw < kMaxDraws; ++draw) {
      const u32 arc = state_.rng.below(data_.alternatives);
      const i32 route = work_.route[arc];
      const bool taken = route == static_cast<i32>(arc);
      const float loss =
          taken ? data_.hints.profit[data_.coarse.part[arc]] : data_.hints.regret[data_.arcs[arc]];
      if (loss <= reach) return {arc, taken || route < 0};
    }
    return {};
  }

  /// From the next machine that is over a limit, drops the part that the bound would miss least, or
  /// else one that uses a tool with too few copies. Returns false, and ends the repair, if there is
  /// no such machine.
  FABEVO_DEVICE bool drop_a_part(Chain& chain) {
    const bool lacks_time = data_.excess_time(state_.totals) > 0;
    for (; state_.count < data_.machines; ++state_.count) {
      const u32 m = state_.count;
      const Slack slack = work_.machine[m].now;
      if (slack.slots >= 0 && (slack.time >= 0 || !lacks_time)) {
        const u32 user = kSharesTools && state_.totals.excess_tooling > 0
                             ? plan_.magazines().user_of_lacking_tool(m)
                             : kNone;
        if (user == kNone) continue;
        chain.extend({user, true});
        return true;
      }
      LaneArgMin least(kBarred);
      for (const Lanes arcs : Warp::lanes(data_.first_arc[m], data_.first_arc[m + 1])) {
        least.update(arcs.active() && arcs.load(work_.route) == arcs.index(),
                     gather(data_.hints.profit, arcs.load(data_.coarse.part)), arcs.index());
      }
      chain.extend({least.reduce().index, true});
      return true;
    }
    state_.count = 0;
    state_.phase = Phase::kAnneal;
    return false;
  }

  FABEVO_DEVICE void commit(const Chain& chain) {
    chain.commit_totals(state_.totals);
    track_best();
    chain.commit_routes();
  }

  /// Takes note of new totals, while the routes are still those of the plan before. That plan is
  /// stored only now that it is left, so that a run of improvements costs one copy.
  FABEVO_DEVICE void track_best() {
    const Totals& totals = state_.totals;
    bool improved = false;
    if (data_.excess_time(totals) + totals.excess_tooling == 0) {
      const i64 unit = data_.coarse.time_unit;
      const Score score = data_.score({totals.batches, totals.idle * unit, totals.overtime * unit});
      improved = !(state_.best < score);
      if (improved) state_.best = score;
    }
    if (state_.holds_best && !improved) plan_.store(genome_);
    state_.holds_best = improved;
  }

  const Data& data_;
  const SearchTuning& tuning_;
  const Workspace& work_;
  SolutionState<kSharesTools> plan_;
  Word* genome_;
  State state_{};
};

}  // namespace fabevo::loading::FABEVO_WARP
