#include "host/problems/lattice/solve.hpp"

#include <fmt/core.h>

#include <utility>

#include "fabevo/error.hpp"
#include "host/problems/lattice/best_move.hpp"
#include "host/problems/lattice/exact.hpp"
#include "host/problems/lattice/memetic.hpp"
#include "host/problems/lattice/oracle_phases.hpp"
#include "host/problems/lattice/published_phases.hpp"
#include "host/problems/lattice/wide_phases.hpp"

namespace fabevo::lattice {
namespace {

constexpr PhaseSpec kGreedy{"greedy", PhaseRole::kRequired};
constexpr PhaseSpec kRelaxation{"relaxation", PhaseRole::kRequired};
constexpr PhaseSpec kBestMove{"best-move search", PhaseRole::kOptional, 0.2};
constexpr PhaseSpec kBranchAndBound{"branch and bound", PhaseRole::kProof, 0.35};

/// Before a search, greedy's first evaluation of every view and then its choices each get this
/// share of the time that is left, or the first could leave no time for a plan.
constexpr double kGreedyShare = 0.5;

/// If updates have a cost, exact greedy takes time in proportion to the square of the views. Before
/// a search, it is worth that up to this many.
constexpr u32 kMaxViewsForExactGreedy = 1U << 14;

/// The relaxation is rounded and annealed from this many views on, and the best-move search runs
/// from the second. Below that, a few generations do as well.
constexpr u32 kMinViewsToAnneal = 2048;
constexpr u32 kMinViewsForBestMove = 8192;

/// Beyond this many views, rounding and annealing repay their time only if they lead.
constexpr u32 kMaxViewsToAnnealFirst = 1U << 17;

/// The relaxation has this share of the time that is left. If the wide phases lead, it has the
/// second.
constexpr double kRelaxationShare = 0.45;
constexpr double kLeadingRelaxationShare = 0.5;

/// Its first round closes nine tenths of the gap, and guides all later phases. So that may take
/// this share, or all the time if the wide phases lead.
constexpr double kFirstRoundShare = 0.6;

/// The rounding then has this share of what is left. If the wide phases lead, it has the second.
constexpr double kRoundingShare = 0.15;
constexpr double kLeadingRoundingShare = 0.65;

/// The warm-up ends after this many generations without a better plan. It has more under `exact`,
/// where a better plan shrinks the integer program more.
constexpr u32 kWarmUpStagnation = 10;
constexpr u32 kExactWarmUpStagnation = 40;

constexpr u32 kMaxViewsForExact = 1U << 14;
constexpr ExactLimits kFullProof{2'000'000, std::nullopt};
constexpr ExactLimits kQuickProof{6'000, 50'000};

/// Unless the frequencies are whole numbers, a proof counts costs as equal if they differ by less
/// than this share. The result could hardly show such a difference.
constexpr double kResolution = 1e-13;

/// A cost can have more digits than a double, so it is compared with the bound in integers.
Criterion<Score> criterion_of(const Model& model) {
  return {.value = [](const Score& score) { return static_cast<double>(cost_of(score)); },
          .meets_bound = [](const Score& score,
                            double bound) { return cost_of(score) <= static_cast<u128>(bound); },
          .scale = model.weight_scale()};
}

/// The time for the phases. Checking the plan and making its tables must also fit the time limit.
/// That takes a few times as long as the set-up did if the budget holds many large views, and else
/// little.
StopToken before_result(const StopToken& stop, const Problem& problem, double set_up_seconds) {
  const std::optional<double> left = stop.seconds_left();
  if (!left) return stop;
  const double reserve = (wide_phases_lead(problem) ? 2.5 : 0.5) * set_up_seconds;
  return stop.within(*left - std::min(reserve, *left / 2));
}

class Solver {
 public:
  Solver(const Model& model, Method method, const Tuning& tuning, SolveContext& context)
      : method_(method),
        tuning_(tuning),
        context_(context),
        resolution_(model.weight_scale() == 1 ? 0 : kResolution),
        model_(model, tuning, context.stop()),
        problem_(model_.problem()),
        optimizer_(
            context, problem_, criterion_of(model),
            {before_result(context.stop(), problem_, set_up_.seconds()), effort_of(method)}) {
    optimizer_.offer(model_.required_plan());
  }

  Solution solve(const std::optional<Genome>& start) {
    if (start) {
      optimizer_.offer(*start);
      optimizer_.add_initial_genome(*start);
    }
    if (method_ == Method::kFgs || method_ == Method::kFgsGa || method_ == Method::kBgsGa) {
      greedy_ = run_published(optimizer_, model_, method_, tuning_);
    } else {
      run_oracle_phases(true);
      if (method_ != Method::kGreedy && !context_.has_failed()) run_search_phases();
    }
    ReferenceResult reference;
    BoundedPlan<Genome> result = optimizer_.finish([&](const Genome& plan) {
      reference = reference_evaluate(problem_.kernel_data(), plan.data());
      return reference.score;
    });
    return {std::move(result), std::move(reference), std::move(greedy_)};
  }

  /// Every view that fits stays a candidate, since the plans to improve may be far from the best.
  LocalSearch local_search() {
    run_oracle_phases(false);
    if (context_.has_failed()) throw BackendError(context_.stats().failure);
    model_.set_hints(choose_candidates(relaxation_, ~u128{0}), relaxation_.budget_multiplier);
    return LocalSearch::of(std::make_shared<Problem>(problem_), memetic_params(problem_, tuning_));
  }

 private:
  /// The phases that run on the oracle. Unless it `seeks_plans`, they end with the bound.
  void run_oracle_phases(bool seeks_plans) {
    OraclePhases phases(optimizer_, problem_, tuning_);
    phases.run(kGreedy, [&](BenefitOracle& oracle, const StopToken& stop) {
      const bool is_all = method_ == Method::kGreedy;
      const GreedyRules rules{.is_exact = is_all || problem_.size() <= kMaxViewsForExactGreedy};
      greedy_ = model_.run_greedy(oracle, rules, is_all ? 1 : kGreedyShare, context_.pool(), stop);
      optimizer_.offer(greedy_.plan);
      if (greedy_.filled && !is_all) optimizer_.offer(*greedy_.filled);
    });
    if (method_ == Method::kGreedy) return;
    optimizer_.add_initial_genome(optimizer_.best().genome);
    phases.run(kRelaxation, [&](BenefitOracle& oracle, const StopToken& stop) {
      relax_and_round(oracle, seeks_plans && anneals(), stop);
    });
    if (!seeks_plans || problem_.size() < kMinViewsForBestMove || is_wide()) return;
    phases.run(kBestMove, [&](BenefitOracle& oracle, const StopToken& stop) {
      const auto plan =
          best_move_search(problem_, oracle, relaxation_, model_.required_plan(), tuning_, stop);
      if (!plan) return;
      optimizer_.offer(*plan);
      optimizer_.add_initial_genome(*plan);
    });
  }

  /// These two phases share a solver, so after a GPU's failure both run again.
  void relax_and_round(BenefitOracle& oracle, bool with_rounding, const StopToken& stop) {
    const bool leads = with_rounding && wide_phases_lead(problem_);
    const StopToken first_round = leads ? stop : stop.slice(kFirstRoundShare);
    const StopToken later = stop.slice(leads ? kLeadingRelaxationShare : kRelaxationShare);
    const auto solver = oracle.relax(optimizer_.best().genome, first_round);
    relaxation_ = relax(*solver, problem_.size(), best_cost(), tuning_, first_round, later);
    raise_bound(least_cost(problem_, relaxation_, context_.pool()));
    if (!with_rounding || optimizer_.is_over() || !solver->has_arcs()) return;
    context_.begin_phase("rounding");
    roundings_ = round_relaxation(problem_, *solver, tuning_, context_,
                                  stop.slice(leads ? kLeadingRoundingShare : kRoundingShare));
  }

  /// Shared annealing and a proof, where they suit the size, and the memetic search.
  void run_search_phases() {
    model_.set_hints(choose_candidates(relaxation_, best_cost()), relaxation_.budget_multiplier);
    EvaluatorPool evaluators = context_.make_evaluators(problem_);
    const MemeticOperators operators(problem_, relaxation_);
    Search memetic{evaluators, operators, memetic_params(problem_, tuning_)};
    if (is_wide() && !context_.settings().generations && !context_.stop().has_deadline()) {
      // Local searches would take longer than all else, and gain next to nothing.
      memetic.params.local_search_trials.reset();
      memetic.params.population_size = 2;
      memetic.params.max_generations = 0;
    }
    if (anneals()) anneal(optimizer_, memetic, model_, relaxation_, std::move(roundings_), tuning_);
    const bool is_exact = method_ == Method::kExact;
    if (is_exact || (method_ == Method::kAuto && problem_.size() <= kQuickProof.columns)) {
      // A better plan lets reduced-cost fixing shrink the integer program.
      optimizer_.warm_up(memetic, is_exact ? kExactWarmUpStagnation : kWarmUpStagnation);
      optimizer_.phase(kBranchAndBound, [&](const Budget& budget) { branch_and_bound(budget); });
      if (is_exact || optimizer_.is_optimal()) return;
      optimizer_.add_initial_genome(optimizer_.best().genome);
    }
    optimizer_.evolve(kMemeticPhase, memetic);
  }

  void branch_and_bound(const Budget& budget) {
    ExactLimits limits = budget.is_exhaustive() ? kFullProof : kQuickProof;
    limits.resolution = resolution_;
    Individual best = optimizer_.best();
    const auto bound = solve_exactly(problem_, relaxation_, limits, budget.stop, best);
    optimizer_.offer(std::move(best));
    if (bound) raise_bound(*bound);
    if (!bound && budget.is_exhaustive()) {
      throw InputError(
          fmt::format("--method exact would need more than {} variables for this "
                      "lattice; --method auto gives a plan and a bound",
                      kFullProof.columns));
    }
  }

  void raise_bound(u128 cost) {
    if (cost >= best_cost()) return optimizer_.set_optimal(optimizer_.best());
    optimizer_.tighten_bound(rounded_down(cost));
  }

  [[nodiscard]] bool anneals() const {
    return tuning_.wide_effort > 0 && problem_.size() >= kMinViewsToAnneal &&
           (problem_.size() <= kMaxViewsToAnnealFirst || wide_phases_lead(problem_));
  }
  [[nodiscard]] bool is_wide() const { return roundings_ && wide_phases_lead(problem_); }

  [[nodiscard]] u128 best_cost() const { return cost_of(optimizer_.best().score); }

  Stopwatch set_up_;
  Method method_;
  const Tuning& tuning_;
  SolveContext& context_;
  double resolution_;
  PreparedModel model_;
  const Problem& problem_;
  GeneticOptimizer optimizer_;
  GreedyRun greedy_;
  Relaxation relaxation_;
  std::optional<Roundings> roundings_;
};

}  // namespace

Solution solve(const Model& model, Method method, const Tuning& tuning, SolveContext& context,
               const std::optional<Genome>& start) {
  if (method == Method::kExact && model.views.size() > kMaxViewsForExact) {
    throw InputError(
        fmt::format("--method exact takes at most {} views, and there are {}; "
                    "--method auto gives a plan and a bound",
                    kMaxViewsForExact, model.views.size()));
  }
  context.require_population_fits(words_for_bits(static_cast<u32>(model.views.size())));
  return Solver(model, method, tuning, context).solve(start);
}

LocalSearch prepare_local_search(const Model& model, const Tuning& tuning, SolveContext& context) {
  return Solver(model, Method::kGa, tuning, context).local_search();
}

Solution evaluate_plan(const Model& model, Genome plan) {
  ReferenceResult checked =
      reference_evaluate(Problem(model.to_integers()).kernel_data(), plan.data());
  return {{std::move(plan)}, std::move(checked)};
}

}  // namespace fabevo::lattice
