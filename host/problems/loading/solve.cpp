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
#include "host/problems/loading/published.hpp"

namespace fabevo::loading {
namespace {

/// The decomposition is left out for more alternatives than this, since a step takes too long.
constexpr u32 kMaxAlternatives = 50'000;

/// The most of the time that the bound may take.
constexpr double kRelaxationShare = 0.2;

/// The most of the remaining time that `auto` gives to a proof.
constexpr double kQuickProofShare = 0.35;

/// The search before a proof ends after this many generations without a better plan.
constexpr u32 kWarmUpStagnation = 10;

constexpr u32 kMaxAlternativesForExact = 50'000;
constexpr u32 kMaxAlternativesForQuickProof = 250;

class Solver {
 public:
  /// A `preliminary` search stays out of the run's history, and breaks no ties.
  Solver(const Plant& plant, Method method, const Tuning& tuning, SolveContext& context,
         bool preliminary = false)
      : preliminary_(preliminary),
        method_(method),
        tuning_(tuning),
        context_(context),
        problem_(plant) {
    problem_.set_tuning(tuning.search);
  }

  /// `fallback` is a plan with all the required parts, if there are any.
  Solution solve(const std::optional<Genome>& start, const std::optional<Genome>& fallback = {}) {
    consider(empty_plan(problem_.kernel_data()));
    if (start) consider(*start);
    if (start) initial_genomes_.push_back(*start);
    if (fallback) consider(initial_genomes_.emplace_back(*fallback));
    if (method_ == Method::kCcga) {
      evaluators_ = context_.make_evaluators(problem_);
      context_.evolve(evaluators_, PublishedOperators(problem_), published_params(), search_spec(),
                      best_);
    } else {
      run_memetic();
      if (problem_.kernel_data().objective == Objective::kThroughput && !preliminary_) break_ties();
    }
    confirm_score(best_.score, score_one(*reference_evaluator(problem_), best_.genome));
    return {best_.genome, meets_bound(best_.score), bound_};
  }

 private:
  [[nodiscard]] bool meets_bound(const Score& score) const {
    constexpr double kRounding = 1e-12;
    return proven_ || (bound_ && score.feasible() &&
                       problem_.cof(score) >= *bound_ - (kRounding * problem_.ideal()));
  }

  /// Drops what does not fit, and keeps the rest if it is the best so far.
  void consider(const Genome& plan) {
    Population one(1, static_cast<u32>(plan.size()));
    one.assign(0, plan, Score::unscored());
    reference_evaluator(problem_)->improve(one, {}, StopToken());
    best_.take_if_better(one.genome(0), one.score(0));
  }

  [[nodiscard]] SearchSpec search_spec() const {
    SearchSpec spec{.objective = [this](const Score& score) { return problem_.cof(score); },
                    .bound = bound_,
                    .meets_bound = [this](const Score& score) { return meets_bound(score); },
                    .initial_genomes = initial_genomes_};
    spec.exclude_from_history = preliminary_;
    return spec;
  }

  /// Looks for the same throughput in fewer minutes.
  void break_ties() {
    const Data data = problem_.kernel_data();
    consider(reroute_to_faster(data, best_.genome));
    const bool full = method_ == Method::kExact;
    if (full || data.alternatives <= kMaxAlternativesForQuickProof) {
      minimize_minutes(problem_, full ? std::nullopt : std::optional(kQuickProofIterations),
                       context_.stop(), best_);
    }
  }

  void run_memetic() {
    Relaxation relaxation = relax(problem_, context_.stop().slice(kRelaxationShare));
    bound_ = relaxation.bound = attainable(problem_, relaxation.bound);
    problem_.set_hints(std::move(relaxation.hints));
    consider(relaxation.plan);
    evaluators_ = context_.make_evaluators(problem_);
    const Data data = problem_.kernel_data();
    const MemeticOperators operators(problem_, relaxation.plan);
    const GaParams params = memetic_params(data, tuning_);

    const bool full = method_ == Method::kExact;
    if (method_ != Method::kGa && data.alternatives <= kMaxAlternatives &&
        !meets_bound(best_.score)) {
      const BoundedPlan found = context_.bound(
          evaluators_, operators, params, search_spec(), best_, [&](BoundingPhase& phase) {
            search_with_columns(phase, problem_, relaxation.plan, tuning_, full);
          });
      best_ = found.best;
      proven_ = found.optimal;
      bound_ = attainable(problem_, std::min(relaxation.bound, -found.bound));
      initial_genomes_.push_back(best_.genome);
    }

    if (full || (method_ == Method::kAuto && data.alternatives <= kMaxAlternativesForQuickProof)) {
      context_.warm_up(evaluators_, operators, params, search_spec(), kWarmUpStagnation, best_);
      if (meets_bound(best_.score)) return;
      const Proof proof =
          solve_exactly(problem_, full ? std::nullopt : std::optional(kQuickProofIterations),
                        context_.stop().slice(full ? 1 : kQuickProofShare), best_);
      proven_ = proof.optimal;
      bound_ = attainable(problem_, std::min(bound_.value_or(proof.bound), proof.bound));
      if (full || proven_) return;
      initial_genomes_.push_back(best_.genome);
    }
    context_.evolve(evaluators_, operators, params, search_spec(), best_);
  }

  bool preliminary_;
  Method method_;
  const Tuning& tuning_;
  SolveContext& context_;
  Problem problem_;
  EvaluatorPool evaluators_;
  std::vector<Genome> initial_genomes_;
  Individual best_;
  std::optional<double> bound_;
  bool proven_ = false;
};

/// The plan with as many of the required parts as fit, and no others.
Solution fit_required(Plant plant, Method method, const Tuning& tuning, SolveContext& context,
                      const std::optional<Genome>& start) {
  const std::vector<bool> required = std::exchange(plant.required, {});
  plant.objective = Objective::kThroughput;
  plant.value.assign(required.begin(), required.end());
  Solution most =
      Solver(plant, method == Method::kExact ? method : Method::kAuto, tuning, context, true)
          .solve(start);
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
  const auto required = std::ranges::count(plant.required, true);
  if (required == 0) return Solver(plant, method, tuning, context).solve(start);
  const Solution most = fit_required(plant, method, tuning, context, start);
  const auto fitted = std::ranges::count_if(std::span(most.plan).first(plant.parts()),
                                            [](Word part) { return (part & 1U) != 0; });
  if (fitted == required) return Solver(plant, method, tuning, context).solve(start, most.plan);
  const bool proven = most.optimal || most.bound < static_cast<double>(required);
  return {most.plan, false, {}, proven ? Shortage::kProven : Shortage::kNotProven};
}

}  // namespace fabevo::loading
