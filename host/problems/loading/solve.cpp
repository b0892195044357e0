#include "host/problems/loading/solve.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "fabevo/error.hpp"
#include "host/problems/loading/bound.hpp"
#include "host/problems/loading/column_search.hpp"
#include "host/problems/loading/exact.hpp"
#include "host/problems/loading/fewest_minutes.hpp"
#include "host/problems/loading/memetic.hpp"
#include "host/problems/loading/model.hpp"
#include "host/problems/loading/propagation.hpp"
#include "host/problems/loading/published.hpp"

namespace fabevo::loading {
namespace {

constexpr PhaseSpec kRelaxation{"relaxation", PhaseRole::kRequired, 0.2};
constexpr PhaseSpec kTrial{"short search", PhaseRole::kOptional, 0.15};
constexpr PhaseSpec kBranchAndBound{"branch and bound", PhaseRole::kProof, 0.35};
constexpr PhaseSpec kFewestMinutes{"fewest minutes", PhaseRole::kRequired};

/// The most of the remaining time for the first run of belief propagation.
constexpr double kFirstRunShare = 0.7;

/// The most of the time for belief propagation and the decomposition. The memetic search has the
/// rest.
constexpr double kShareBeforeMemetic = 0.9;

constexpr u32 kMaxAlternativesForExact = 50'000;
constexpr u32 kMaxAlternativesForQuickProof = 250;

/// The warm-up ends after this many generations without a better plan.
constexpr u32 kWarmUpStagnation = 10;

Criterion<Score> criterion_of(const Problem& problem) {
  constexpr double kRounding = 1e-12;
  return {.sense = Sense::kMaximize,
          .value = [&](const Score& score) { return problem.cof(score); },
          .meets_bound =
              [&](const Score& score, double bound) {
                return problem.cof(score) >= bound - (kRounding * problem.ideal());
              },
          .attainable = [&](double bound) { return attainable(problem, bound); }};
}

class Solver {
 public:
  Solver(const Plant& plant, Method method, const Tuning& tuning, SolveContext& context)
      : method_(method),
        tuning_(tuning),
        context_(context),
        problem_(plant),
        optimizer_(context, problem_, criterion_of(problem_), {context.stop(), effort_of(method)}) {
    problem_.set_tuning(tuning.search);
  }

  /// Starts from whichever of the plans are given.
  BoundedPlan<Genome> solve(std::initializer_list<std::optional<Genome>> starts, bool breaks_ties) {
    offer_repaired(empty_plan(problem_.kernel_data()));
    for (const std::optional<Genome>& start : starts) {
      if (!start) continue;
      offer_repaired(*start);
      optimizer_.add_initial_genome(*start);
    }
    if (method_ == Method::kCcga) {
      EvaluatorPool evaluators = context_.make_evaluators(problem_);
      optimizer_.evolve(kPublishedPhase,
                        {evaluators, PublishedOperators(problem_), published_params()});
    } else {
      run_memetic();
      if (breaks_ties)
        optimizer_.phase(kFewestMinutes, [&](const Budget& budget) { break_ties(budget); });
    }
    return optimizer_.finish();
  }

 private:
  void run_memetic() {
    Genome relaxed;
    optimizer_.phase(kRelaxation, [&](const Budget& budget) {
      Relaxation relaxation = relax(problem_, budget.stop);
      problem_.set_hints(std::move(relaxation.hints));
      optimizer_.tighten_bound(relaxation.bound);
      relaxed = std::move(relaxation.plan);
      offer_repaired(relaxed);
    });
    EvaluatorPool evaluators = context_.make_evaluators(problem_);
    const Data data = problem_.kernel_data();
    const MemeticOperators operators(problem_, relaxed);
    const Search memetic{evaluators, operators, memetic_params(data, tuning_)};

    find_first_plan(memetic, relaxed);
    if (method_ != Method::kGa && can_afford_branch_and_bound()) {
      optimizer_.warm_up(memetic, kWarmUpStagnation);
      optimizer_.phase(kBranchAndBound, [&](const Budget& budget) {
        branch_and_bound(optimizer_, problem_, budget);
      });
      if (method_ == Method::kExact || optimizer_.is_optimal()) return;
      optimizer_.add_initial_genome(optimizer_.best().genome);
    }
    optimizer_.evolve(kMemeticPhase, memetic);
  }

  /// Belief propagation and the decomposition, as far as they suit the plant and the method.
  void find_first_plan(const Search& memetic, const Genome& relaxed) {
    const Data data = problem_.kernel_data();
    const bool decomposes = method_ != Method::kGa && can_decompose(data);
    const bool propagates = tuning_.wide_effort > 0 && propagation_pays(data);
    if (optimizer_.is_optimal() || !(decomposes || propagates)) return;
    CheckpointedPhases phases(optimizer_, memetic);
    phases.run(kShareBeforeMemetic, [&] {
      std::optional<WideRunner> wide;
      if (propagates) {
        wide.emplace(optimizer_, belief_propagation(problem_, optimizer_))
            .run(tuning_.wide_effort, kFirstRunShare);
      }
      // A second run searches near the first one's plan. A time limit has longer runs for that.
      if (wide && !optimizer_.budget().stop.has_deadline()) wide->run(tuning_.wide_effort);
      const bool leads = wide && keeps_lead(*wide, phases, memetic, relaxed);
      if (decomposes)
        search_with_columns(phases, memetic.operators, problem_, relaxed, propagates, tuning_);
      if (leads) wide->use_remaining_time();
    });
    optimizer_.add_initial_genome(optimizer_.best().genome);
  }

  /// Under a time limit, gives the memetic search as long as belief propagation has had. It wins
  /// where a few operations are many times as long as the rest.
  bool keeps_lead(const WideRunner& wide, CheckpointedPhases& phases, const Search& memetic,
                  const Genome& relaxed) {
    if (!optimizer_.budget().stop.has_deadline() || method_ == Method::kExact) return false;
    const Score before = optimizer_.best().score;
    optimizer_.phase(kTrial, [&](const Budget& budget) {
      phases.short_search(memetic.operators, relaxed, kNone,
                          budget.stop.within(wide.last_seconds()));
    });
    return optimizer_.best().score == before;
  }

  /// Looks for the same throughput in fewer minutes.
  void break_ties(const Budget& budget) {
    offer_repaired(reroute_to_faster(problem_.kernel_data(), optimizer_.best().genome));
    if (!can_afford_branch_and_bound()) return;
    Individual best = optimizer_.best();
    minimize_minutes(problem_, budget.iterations(kQuickProofIterations), budget.stop, best);
    optimizer_.offer(std::move(best));
  }

  [[nodiscard]] bool can_afford_branch_and_bound() const {
    return method_ == Method::kExact ||
           problem_.kernel_data().alternatives <= kMaxAlternativesForQuickProof;
  }

  /// Drops what does not fit, and offers the rest.
  void offer_repaired(const Genome& plan) {
    Population one(1, static_cast<u32>(plan.size()));
    one.assign(0, plan, Score::unscored());
    reference_evaluator(problem_)->improve(one, {}, StopToken());
    optimizer_.offer(Individual{{one.genome(0).begin(), one.genome(0).end()}, one.score(0)});
  }

  Method method_;
  const Tuning& tuning_;
  SolveContext& context_;
  Problem problem_;
  GeneticOptimizer optimizer_;
};

/// The plan with as many of the required parts as fit, and no others.
BoundedPlan<Genome> fit_required(Plant plant, Method method, const Tuning& tuning,
                                 SolveContext& context, const std::optional<Genome>& start) {
  const SolveContext::SideProblem side(context, "required parts");
  const std::vector<bool> required = std::exchange(plant.required, {});
  plant.objective = Objective::kThroughput;
  plant.value.assign(required.begin(), required.end());
  if (method != Method::kExact) method = Method::kAuto;
  BoundedPlan<Genome> most = Solver(plant, method, tuning, context).solve({start}, false);
  for (u32 part = 0; part < plant.parts(); ++part) most.plan[part] &= required[part] ? ~0U : ~1U;
  return most;
}

}  // namespace

Solution solve(const Plant& plant, Method method, const Tuning& tuning, SolveContext& context,
               const std::optional<Genome>& start) {
  if (method == Method::kExact && plant.alternatives.size() > kMaxAlternativesForExact) {
    throw InputError(
        fmt::format("--method exact takes at most {} alternatives, and there are {}; --method auto "
                    "gives a plan and a bound",
                    kMaxAlternativesForExact, plant.alternatives.size()));
  }
  context.require_population_fits(plant.parts() + plant.operations());
  std::optional<Genome> with_required;
  if (const auto required = std::ranges::count(plant.required, true); required != 0) {
    const BoundedPlan<Genome> most = fit_required(plant, method, tuning, context, start);
    const auto fitted = std::ranges::count_if(std::span(most.plan).first(plant.parts()),
                                              [](Word part) { return (part & 1U) != 0; });
    if (fitted != required) {
      const bool proven = most.optimal || most.bound < static_cast<double>(required);
      return {{most.plan}, proven ? Shortage::kProven : Shortage::kNotProven};
    }
    with_required = most.plan;
    context.begin_phase(kSetUpPhase);
  }
  const bool breaks_ties = plant.objective == Objective::kThroughput;
  return {Solver(plant, method, tuning, context).solve({start, with_required}, breaks_ties)};
}

}  // namespace fabevo::loading
