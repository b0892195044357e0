// The two tasks (common/task.hpp) of any model. `Traits` is its ModelTraits.
#pragma once

#include "kernels/common/scalar_lanes.hpp"
#include "kernels/common/task.hpp"
#include "kernels/problems/custom/model_traits.hpp"

namespace fabevo::custom {

/// One thread scores a genome.
template <class Traits, class TeamType>
class ScoreTask : public SingleStepTask {
 public:
  using Team = TeamType;
  using Data = DataWith<typename Traits::Model>;

  struct Workspace {
    template <class ArenaType>
    FABEVO_HD Workspace(const Data& /*data*/, ArenaType& /*arena*/) {}
  };

  FABEVO_DEVICE ScoreTask(Team& /*team*/, const Data& data, const Workspace& /*work*/,
                          const Word* genome)
      : model_(data.model), x_(data, genome) {}

  [[nodiscard]] FABEVO_DEVICE Score finish() const { return score_of(model_.evaluate(x_)); }

 private:
  typename Traits::Model model_;
  typename Traits::Plain x_;
};

/// Simulated annealing with an adaptive penalty. Nothing is known of a model's units, so feedback
/// sets the temperature, to give a falling rate of uphill moves, and the penalty, to stay near the
/// border of the feasible plans. Each chain draws its own rate, and selection keeps what worked.
///
/// A step makes the first accepted of up to 32 trials. Each depends only on its number and on the
/// state before the step, so a warp that tries them at once makes the same moves as one thread.
template <class Traits, class TeamType>
class Annealer {
 public:
  using Team = TeamType;
  using Data = DataWith<typename Traits::Model>;
  using Workspace = custom::Workspace;
  using State = AnnealerState;

  FABEVO_DEVICE Annealer(Team& team, const Data& data, const Workspace& work, Word* genome)
      : team_(team), data_(data), model_(data.model), work_(work), genome_(genome) {}

  FABEVO_DEVICE State& state() { return state_; }

  [[nodiscard]] FABEVO_DEVICE bool done() const {
    return state_.trial >= state_.trials || state_.met_bad_cost;
  }

  FABEVO_DEVICE void start(Random random, u32 trials) {
    copy(work_.current, genome_);
    Traits::summarize(model_, team_, data_, work_);
    const Cost cost = evaluate(work_.current);
    state_ = {};
    state_.key = random.fork().wide_bits();
    state_.trials = trials;
    state_.first = state_.current = state_.best = {cost.objective, cost.violation};
    state_.best_is_current = true;
    state_.is_exact = CostInspector::is_whole(cost);
    state_.met_bad_cost = CostInspector::check(cost) != BadCost::kNone;
    if (!done()) calibrate(random.fork());
  }

  FABEVO_DEVICE u32 step() {
    const u32 count = hd::min(kWarpSize, state_.trials - state_.trial);
    const float left = 1 - (static_cast<float>(state_.trial) / static_cast<float>(state_.trials));
    const float temperature = state_.temperature * hd::min(1.0F, left / kQuenchShare);
    Outcome outcome{};
    const u32 accepted = team_.find_first(count, [&](u32 number) {
      FABEVO_MARK("move");
      SplitMix64 random = stream_of(state_.trial + number);
      Move move{};
      if (!draw<kEncoding>(move, data_, work_.current, random)) return false;
      outcome = outcome_of(move);
      return outcome.is_bad || energy_of(outcome.after) <= temperature * exponential(random.bits());
    });
    const u32 tried = hd::min(accepted + 1, count);
    state_.temperature *= 1 + (kGain * state_.acceptance_rate * left * static_cast<float>(tried));
    if (accepted < count) accept(accepted, outcome);
    state_.temperature = within(state_.temperature, 1, kFloatRange);
    adapt_penalty(left < kQuenchShare);
    state_.trial += tried;
    // Nothing is known of the time that `evaluate` takes, so it may be long.
    return Traits::kHasDelta ? tried * data_.genes : kWorkPerClockCheck;
  }

  /// A genome whose cost is bad is the result, so that the user can be shown it.
  FABEVO_DEVICE Score finish() {
    const bool takes_current = state_.best_is_current || state_.met_bad_cost;
    const Word* result = takes_current ? work_.current : work_.best;
    const Cost cost = evaluate(result);
    Score score = score_of(cost);
    if (bad_cost_in(score) == BadCost::kNone) {
      const bool differs =
          cost.objective != state_.best.objective || cost.violation != state_.best.violation;
      if (state_.met_bad_cost || (differs && state_.is_exact)) {
        score = score_of_bad_cost(BadCost::kWrongDelta);
      } else if (state_.first < Costs{cost.objective, cost.violation}) {
        return score_of({state_.first.objective, state_.first.violation});
      }
    }
    copy(genome_, result);
    return score;
  }

 private:
  using Move = typename Traits::Move;
  static constexpr EncodingKind kEncoding = Traits::kEncoding;

  /// The moves that give the first temperature and penalty. Feedback soon mends a poor guess.
  static constexpr u32 kSamples = 16;
  /// The first temperature, over the mean change of the objective. It errs on the cold side, since
  /// a hot start would undo what the parents gave.
  static constexpr float kFirstTemperature = 0.05F;
  /// Each uphill move lowers the temperature by this share, so it follows the last twenty or so.
  static constexpr float kGain = 0.05F;
  /// The rates of uphill moves lie from this over the number of genes up to kHighestRate. That
  /// covers a long tour, where few moves are any good, and a small assignment.
  static constexpr float kLowestRateTimesGenes = 0.05F;
  static constexpr float kHighestRate = 0.1F;
  /// In this last share of a chain the temperature falls to zero.
  static constexpr float kQuenchShare = 0.1F;
  /// Each step that ends feasible divides the penalty by kQuickFactor, and any other multiplies it
  /// by kSlowFactor. So a chain is feasible for one step in 30: a higher penalty walls it in. The
  /// rise is quick too while the chain has met no feasible plan, and in the quench.
  static constexpr float kQuickFactor = 1.03F;
  static constexpr float kSlowFactor = 1.001F;
  /// The penalty stays within this factor of its first value, or a long stay on one side of the
  /// border would take as long to undo.
  static constexpr float kPenaltyRange = 1024;
  /// Temperatures and penalties stay within this factor of one, well inside a float's range.
  static constexpr float kFloatRange = 1e30F;

  /// What a move leads to.
  struct Outcome {
    Costs after;
    bool is_whole;
    bool is_bad;
  };

  [[nodiscard]] FABEVO_DEVICE Cost evaluate(const Word* words) const {
    return model_.evaluate(typename Traits::Plain(data_, words));
  }

  [[nodiscard]] FABEVO_DEVICE SplitMix64 stream_of(u32 trial) const {
    return SplitMix64(state_.key + (u64{trial} << 32));
  }

  /// An exponential variate, from the bits of a float as its base-2 logarithm.
  FABEVO_DEVICE static float exponential(u32 bits) {
    const auto uniform = static_cast<float>((bits >> 1) | 1U);
    return static_cast<float>(scalar_lanes::bits_of(0x1p31F) - scalar_lanes::bits_of(uniform)) *
           0x1p-23F;
  }

  FABEVO_DEVICE static float within(float value, float middle, float factor) {
    return hd::min(hd::max(middle * (1 / factor), value), middle * factor);
  }

  [[nodiscard]] FABEVO_DEVICE Outcome outcome_of(Move move) const {
    if constexpr (Traits::kHasDelta) {
      const Cost change = Traits::delta(model_, data_, work_, move);
      const Costs& now = state_.current;
      return {{now.objective + change.objective, now.violation + change.violation},
              CostInspector::is_whole(change),
              CostInspector::check(change, true) != BadCost::kNone};
    } else {
      const Cost cost = model_.evaluate(Genes<kEncoding, Move>(data_, work_.current, move));
      return {
          {cost.objective, cost.violation}, false, CostInspector::check(cost) != BadCost::kNone};
    }
  }

  [[nodiscard]] FABEVO_DEVICE float energy_of(const Costs& after) const {
    return static_cast<float>(after.objective - state_.current.objective) +
           (state_.penalty * static_cast<float>(after.violation - state_.current.violation));
  }

  FABEVO_DEVICE void calibrate(SplitMix64 random) {
    float objective = 0;
    float violation = 0;
    float violating = 0;
    for (u32 sample = 0; sample < kSamples; ++sample) {
      Move move{};
      if (!draw<kEncoding>(move, data_, work_.current, random)) continue;
      const Outcome outcome = outcome_of(move);
      if (outcome.is_bad) continue;
      const Costs& now = state_.current;
      objective += std::fabs(static_cast<float>(outcome.after.objective - now.objective));
      violation += std::fabs(static_cast<float>(outcome.after.violation - now.violation));
      violating += outcome.after.violation != now.violation ? 1.0F : 0.0F;
    }
    objective = within(objective > 0 ? objective / kSamples : 1, 1, kFloatRange);
    violation = within(violating > 0 ? violation / violating : 1, 1, kFloatRange);
    state_.temperature = kFirstTemperature * objective;
    state_.penalty = state_.first_penalty = within(objective / violation, 1, kFloatRange);

    // The bits of a float are nearly its logarithm, so this is nearly log-uniform.
    const i32 lowest =
        scalar_lanes::bits_of(kLowestRateTimesGenes / static_cast<float>(data_.genes));
    const u32 span = scalar_lanes::bits_of(kHighestRate) - lowest;
    state_.acceptance_rate = scalar_lanes::float_of(lowest + static_cast<i32>(random.below(span)));
  }

  /// Makes the move of a trial in this step. Only the member that tried it has its `outcome`.
  FABEVO_DEVICE void accept(u32 number, const Outcome& outcome) {
    const Costs after{team_.broadcast(outcome.after.objective, number),
                      team_.broadcast(outcome.after.violation, number)};
    state_.met_bad_cost = team_.broadcast(outcome.is_bad ? 1 : 0, number) != 0;
    state_.is_exact = state_.is_exact && team_.broadcast(outcome.is_whole ? 1 : 0, number) != 0;
    if (energy_of(after) > 0) state_.temperature *= 1 - kGain;

    // Sums of real deltas drift, and only an exact violation tells whether a plan is feasible.
    const bool drifts =
        Traits::kHasDelta && !state_.is_exact && after.violation != state_.current.violation;
    if (state_.best_is_current && (drifts || !(after < state_.best))) {
      copy(work_.best, work_.current);
      state_.best_is_current = false;
    }
    SplitMix64 random = stream_of(state_.trial + number);
    Move move{};
    draw<kEncoding>(move, data_, work_.current, random);
    team_.sync();
    make(move, team_, data_, work_);
    Traits::summarize(model_, team_, data_, work_);
    state_.current = after;
    if (drifts) {
      const Cost cost = evaluate(work_.current);
      state_.current = {cost.objective, cost.violation};
      state_.met_bad_cost |= CostInspector::check(cost) != BadCost::kNone;
    }
    if (state_.current < state_.best) {
      state_.best = state_.current;
      state_.best_is_current = true;
    }
  }

  FABEVO_DEVICE void adapt_penalty(bool quenches) {
    const float rise = quenches || state_.best.violation > 0 ? kQuickFactor : kSlowFactor;
    const float factor = state_.current.violation > 0 ? rise : 1 / kQuickFactor;
    state_.penalty = within(state_.penalty * factor, state_.first_penalty, kPenaltyRange);
  }

  FABEVO_DEVICE void copy(Word* to, const Word* from) {
    team_.sync();
    team_.for_each(data_.genes, [&](u32 i) { to[i] = from[i]; });
    team_.sync();
  }

  Team& team_;
  const custom::Data& data_;
  typename Traits::Model model_;
  const Workspace& work_;
  Word* genome_;
  State state_{};
};

}  // namespace fabevo::custom
