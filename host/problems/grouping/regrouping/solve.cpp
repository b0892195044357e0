#include "host/problems/grouping/regrouping/solve.hpp"

#include "fabevo/error.hpp"
#include "host/problems/grouping/bound.hpp"
#include "host/problems/grouping/memetic.hpp"
#include "host/problems/grouping/regrouping/lines.hpp"
#include "host/problems/grouping/regrouping/proof.hpp"
#include "host/problems/grouping/regrouping/savings.hpp"
#include "host/problems/partition/memetic.hpp"
#include "host/solve/checkpointed_phases.hpp"
#include "host/support/inverse_scale.hpp"

namespace fabevo::grouping {
namespace {

constexpr PhaseSpec kSavings{"savings", PhaseRole::kRequired, 0.5};
constexpr PhaseSpec kLineColumns{"column generation", PhaseRole::kProof};
constexpr double kLineColumnsShare = 0.6;

/// If at least this share of the products may move, the best groups with no limit are found first.
constexpr double kLooseLimit = 0.5;
constexpr double kUnlimitedShare = 0.5;  // Of the time.

/// The default rounds of the search for savings, and generations of the memetic search, by
/// products.
constexpr InverseScale kSavingsRounds{4000, 1, 30};
constexpr InverseScale kRegroupingGenerations{6000, 2, 40};

/// The sweeps of a chain, by products.
constexpr InverseScale kRegroupingSweeps{8000, 4, 30};

/// With no time limit, `auto` seeks no tight bound for more products than this. It would take
/// seconds, and seldom end.
constexpr u32 kMaxUntimedProducts = 200;

/// The objective of a plan, which may end with its limit on moves.
double value_of(const Model& model, Genome plan) {
  plan.resize(model.demand.products());
  return compute_metrics(model, plan).value(model.objective);
}

class Regrouper {
 public:
  /// `first` must obey the rules within the limit.
  Regrouper(const Model& model, const Current& current, const Problem& plain, const Genome& first,
            const Tuning& tuning, SolveContext& context, Effort effort)
      : model_(model),
        current_(current),
        tuning_(tuning),
        context_(context),
        problem_(regrouping_of(plain, current, first, context.pool())),
        optimizer_(context, problem_, criterion_of(problem_.plain()), {context.stop(), effort}) {
    offer(first);
  }

  void offer(Genome plan) {
    plan.resize(problem_.size());
    plan.push_back(current_.limit());
    front_.insert(optimizer_.scored(plan));
    optimizer_.offer(front_.within(current_.limit()));
  }

  /// `unlimited` is what is known of the best groups with no limit on moves.
  Regrouped solve(const BoundedPlan<Genome>& unlimited) {
    if (const auto bound = unlimited.optimal ? value_of(model_, unlimited.plan) : unlimited.bound)
      optimizer_.tighten_bound(*bound);
    if (model_.objective == Objective::kAtr) optimizer_.tighten_bound(atr_lower_bound(model_));
    EvaluatorPool evaluators = context_.make_evaluators(problem_);
    const GaParams params = regrouping_params(problem_.size(), tuning_);
    search_front(evaluators, params);
    const RegroupingOperators operators(current_, optimizer_.best().genome);
    Search memetic{evaluators, operators, params};
    CheckpointedPhases(optimizer_, memetic).run(kLineColumnsShare, [&] { prove(); });
    optimizer_.add_initial_genome(optimizer_.best().genome);
    // Once only ties are left to break, the search does not use up a time limit.
    memetic.spec.warm_up = meets_bound(optimizer_.best().genome);
    optimizer_.evolve(memetic.spec.warm_up ? "tie-break" : kMemeticPhase, memetic);
    return finish();
  }

 private:
  void search_front(EvaluatorPool& evaluators, const GaParams& params) {
    optimizer_.phase(kSavings, [&](const Budget& budget) {
      // The rounds of a time limit are a few times those of none: the last ones find little.
      constexpr u32 kRoundsWithDeadline = 4;
      const u32 rounds = kSavingsRounds.at(problem_.size()) *
                         (budget.stop.has_deadline() ? kRoundsWithDeadline : 1);
      search_savings({current_.limit(), rounds, params.local_search_trials.value_or(0)},
                     RegroupingOperators(current_, optimizer_.best().genome), evaluators.of(0),
                     context_, budget.stop, front_);
    });
    offer(put_on_lines(current_, front_.within(current_.limit()).genome));
  }

  void prove() {
    if (problem_.size() > (optimizer_.budget().stop.has_deadline() ? kMaxProductsForLineColumns
                                                                   : kMaxUntimedProducts))
      return;
    if (meets_bound(optimizer_.best().genome)) return;
    optimizer_.phase(kLineColumns, [&](const Budget& budget) {
      std::vector<Genome> plans;
      for (const auto& [moves, plan] : front_.by_moves()) plans.push_back(plan.genome);
      plans.push_back(optimizer_.best().genome);
      BoundedPlan<Genome> found =
          prove_regrouping(model_, current_, plans, tuning_, budget, context_.pool());
      found.plan.push_back(current_.limit());
      optimizer_.offer(found.plan);
      if (found.bound) optimizer_.tighten_bound(*found.bound);
    });
  }

  [[nodiscard]] bool meets_bound(const Genome& plan) const {
    constexpr double kRounding = 1e-9;  // Between a proof's sums and the model's own.
    return value_of(model_, plan) <=
           optimizer_.least_cost() * (model_.objective == Objective::kAtr ? 1 : 1 + kRounding);
  }

  Regrouped finish() {
    Regrouped result{{optimizer_.finish()}};
    front_.insert(optimizer_.best());
    for (const auto& [moves, plan] : front_.by_moves())
      result.savings.emplace_back(plan.genome.begin(), plan.genome.end() - 1);
    result.plan = result.savings.back();
    result.optimal = meets_bound(result.plan);
    return result;
  }

  /// Beyond this, each round of column generation takes too long.
  static constexpr u32 kMaxProductsForLineColumns = 1000;

  const Model& model_;
  const Current& current_;
  const Tuning& tuning_;
  SolveContext& context_;
  Regrouping problem_;
  GeneticOptimizer optimizer_;
  SavingsFront front_;
};

}  // namespace

Regrouping regrouping_of(const Problem& problem, const Current& current, const Genome& plan,
                         ThreadPool& pool) {
  return {scaled_to(problem, score_one(*cpu_evaluator(problem, pool), plan)), current.lines,
          current.line_of};
}

GaParams regrouping_params(u32 products, const Tuning& tuning) {
  GaParams params = partition::memetic_params(products, tuning);
  params.min_distance = 1;
  params.local_search_trials =
      std::min(kRegroupingSweeps.at(products), tuning.max_sweeps) * products;
  params.trial_doublings = 0;
  params.max_generations = kRegroupingGenerations.at(products);
  params.max_stagnation = kRegroupingGenerations.max;
  return params;
}

Regrouped regroup(const Model& model, const Current& current, Method method, const Tuning& tuning,
                  SolveContext& context, const std::optional<Genome>& start, bool tradeoff) {
  if (tradeoff || method == Method::kGreedy || method == Method::kMatrixGa) {
    if (current.max_moves) {
      throw InputError(
          "--max-moves cannot go with --tradeoff, --method greedy or --method matrix-ga, which do "
          "not count moves");
    }
    Regrouped result{solve(model, method, tuning, context, start, tradeoff)};
    result.plan = put_on_lines(current, result.plan);
    return result;
  }
  require_solvable(model, method, context);
  // Without a first plan there is no answer at all, so no time limit cuts this short.
  const BoundedPlan<Genome> first = fewest_moves(
      current, model.demand.limits, {context.stop().without_deadline(), effort_of(method)});
  if (current.moves_in(first.plan) > current.limit())
    return {{{first.plan}}, {}, static_cast<u32>(first.bound.value_or(0))};

  Solution unlimited;
  if (current.limit() >= kLooseLimit * current.movable()) {
    const SolveContext::SideProblem side(context, "no limit");
    unlimited = solve(model, method, tuning, context, start, false, kUnlimitedShare);
  }
  context.begin_phase(kSetUpPhase);
  const Problem plain = Problem(model.demand, model.oee, context.pool(), {}, tuning.search)
                            .with_goal({model.objective});
  Regrouper regrouper(model, current, plain, first.plan, tuning, context, effort_of(method));
  if (start) regrouper.offer(put_on_lines(current, *start));
  if (!unlimited.plan.empty()) regrouper.offer(put_on_lines(current, unlimited.plan));
  return regrouper.solve(unlimited);
}

}  // namespace fabevo::grouping
