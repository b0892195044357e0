#include "host/problems/lattice/solve.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <ranges>

#include "fabevo/error.hpp"
#include "host/problems/lattice/best_move.hpp"
#include "host/problems/lattice/exact.hpp"
#include "host/problems/lattice/memetic.hpp"
#include "host/problems/lattice/oracle_phases.hpp"
#include "host/problems/lattice/published.hpp"
#include "host/problems/lattice/requirements.hpp"

namespace fabevo::lattice {
namespace {

/// The best-move search runs from this many views on. Below that, a generation is as quick.
constexpr u32 kBestMoveViews = 8192;

/// The most of the remaining time for greedy's first evaluation, and again for its choices.
constexpr double kGreedyShare = 0.5;

/// The most of the remaining time that the bound may take.
constexpr double kRelaxationShare = 0.35;

/// The most of the remaining time that the best-move search may take.
constexpr double kBestMoveShare = 0.2;

/// The most of the remaining time that `auto` gives to a proof.
constexpr double kQuickProofShare = 0.35;

/// The search before a quick proof ends after this many generations without a better plan.
constexpr u32 kWarmUpStagnation = 10;

/// The same limit under `exact`, where a better plan shrinks the integer program more.
constexpr u32 kExactWarmUpStagnation = 40;

constexpr u32 kMaxViewsForExact = 1U << 14;
constexpr ExactLimits kFullProof{2'000'000, std::nullopt};
constexpr ExactLimits kQuickProof{6'000, 20'000};

class Solver {
 public:
  Solver(const Model& model, Method method, const Tuning& tuning, SolveContext& context)
      : method_(method),
        tuning_(tuning),
        context_(context),
        problem_(model.to_integers()),
        scale_(model.weight_scale()),
        required_(required_views(model, problem_, context.stop())) {
    problem_.set_tuning(tuning.search);
  }

  Solution solve(const std::optional<Genome>& start) {
    consider(required_plan());
    if (start) consider(*start);
    if (start) initial_genomes_.push_back(*start);
    if (method_ == Method::kFgs || method_ == Method::kFgsGa || method_ == Method::kBgsGa) {
      run_published();
    } else if (method_ == Method::kGreedy) {
      price([&](BenefitOracle& oracle) {
        consider(run_greedy(LazyGreedy(problem_, oracle, context_.stop()), context_.stop()));
      });
    } else if (price([&](BenefitOracle& oracle) { prepare_memetic(oracle); })) {
      run_memetic();
    }
    return finish();
  }

  /// Every view that fits stays a candidate, since the plans to improve may be far from the best.
  LocalSearch local_search() && {
    consider(required_plan());
    if (!price([&](BenefitOracle& oracle) { find_bound(oracle); }))
      throw BackendError(context_.stats().failure);
    set_hints(choose_candidates(relaxation_, ~u128{0}), relaxation_.budget_multiplier);
    const auto problem = std::make_shared<Problem>(std::move(problem_));
    return LocalSearch::of(problem, memetic_params(*problem, tuning_));
  }

 private:
  /// with_oracle, for work that starts afresh if it must be run again.
  template <class Work>
  bool price(Work work) {
    return with_oracle(problem_, tuning_, context_,
                       [&, best = best_, genomes = initial_genomes_](BenefitOracle& oracle) {
                         best_ = best;
                         initial_genomes_ = genomes;
                         greedy_steps_.clear();
                         work(oracle);
                       });
  }

  [[nodiscard]] Genome required_plan() const {
    Genome plan(words_for_bits(problem_.size()));
    for (const u32 view : required_) set_bit(plan.data(), view);
    return plan;
  }

  [[nodiscard]] double in_user_units(u128 cost) const { return static_cast<double>(cost) / scale_; }
  [[nodiscard]] bool proven() const { return bound_ && *bound_ >= cost_of(best_.score); }

  /// Scores one plan on the CPU, where that takes no set-up.
  Score score_of(const Genome& plan) {
    return score_one(*cpu_evaluator(problem_, context_.pool()), plan);
  }

  void consider(const Genome& plan) { best_.take_if_better(plan, score_of(plan)); }

  Genome run_greedy(LazyGreedy greedy, const StopToken& stop) {
    for (const u32 view : required_) greedy.add(view);
    greedy.run(OnOverBudget::kSkip, stop);
    double cost = in_user_units(cost_of(score_of(greedy.plan())));
    if (greedy.evaluated_all() && !stop.requested()) greedy_cost_ = cost;
    for (const auto& [rows, benefit] : std::views::reverse(greedy.history())) {
      greedy_steps_.emplace_back(rows, cost);
      cost += benefit / scale_;
    }
    return greedy.plan();
  }

  void set_hints(std::vector<Candidate> candidates, double budget_multiplier) {
    std::vector<u32> cover(required_.begin() + std::ssize(problem_.views().kept), required_.end());
    problem_.set_hints({std::move(candidates), std::move(cover), budget_multiplier});
  }

  [[nodiscard]] SearchSpec search_spec() const {
    SearchSpec spec{[this](const Score& score) { return in_user_units(cost_of(score)); }};
    if (bound_) {
      spec.bound = in_user_units(*bound_);
      spec.meets_bound = [bound = *bound_](const Score& s) { return cost_of(s) <= bound; };
    }
    spec.initial_genomes = initial_genomes_;
    return spec;
  }

  void run_published() {
    std::optional<LazyGreedy> start;  // Only its branches are used once the oracle has ended.
    const bool evaluated = price([&](BenefitOracle& oracle) {
      const StopToken stop = context_.stop().slice(kGreedyShare);
      const LazyGreedy empty(problem_, oracle, stop);
      run_greedy(empty, stop);
      start = empty.branch(oracle);
      for (const u32 view : problem_.views().kept) start->add(view);
      if (method_ != Method::kFgs) return;
      const auto plan =
          forward_greedy(problem_, *start, oracle, context_.settings().seed, 0, context_.stop());
      if (plan) consider(*plan);
    });
    if (!evaluated || !start || method_ == Method::kFgs) return;
    const bool repair = method_ == Method::kBgsGa;
    const GaParams params = published_params(repair);
    set_hints({}, 0);
    evaluators_ = context_.make_evaluators(problem_);
    const PublishedOperators operators(problem_, repair);
    if (!repair) {
      seed_with_forward_greedy(
          *start, context_.population_for(evaluators_, operators, params, search_spec()));
    }
    context_.evolve(evaluators_, operators, params, search_spec(), best_);
  }

  /// The plans are independent, so each thread makes its own, on the CPU.
  void seed_with_forward_greedy(const LazyGreedy& start, u32 count) {
    const StopToken stop = context_.stop().slice(kGreedyShare);
    std::vector<std::optional<Genome>> plans(count);
    context_.pool().for_ranges(count, 1, [&](u32 begin, u32 end, u32 /*thread*/) {
      if (stop.requested()) return;
      ThreadPool alone(1);
      const auto oracle = cpu_oracle(problem_, alone);
      for (u32 i = begin; i < end; ++i)
        plans[i] = forward_greedy(problem_, start, *oracle, context_.settings().seed, i, stop);
    });
    if (const auto& first = plans.front()) consider(*first);
    for (auto& plan : plans) {
      if (plan) initial_genomes_.push_back(std::move(*plan));
    }
  }

  /// Runs greedy, and the relaxation from its plan.
  void find_bound(BenefitOracle& oracle) {
    const StopToken& stop = context_.stop();
    // The first evaluation and the choosing each get a share, or the first could leave no time for
    // a plan.
    LazyGreedy greedy(problem_, oracle, stop.slice(kGreedyShare));
    consider(run_greedy(std::move(greedy), stop.slice(kGreedyShare)));
    initial_genomes_.push_back(best_.genome);
    relaxation_ =
        relax(oracle, best_.genome, cost_of(best_.score), tuning_, stop.slice(kRelaxationShare));
    bound_ = relaxation_.least_cost();
    // If there was no time for even a weak bound, one sweep of a dense lattice gives that.
    const Data data = problem_.kernel_data();
    if (*bound_ != 0 || data.grid.tiles == 0 || data.update_weight != 0) return;
    Genome all(data.genome_words());
    for (u32 view = 0; view < data.views; ++view) set_bit(all.data(), view);
    bound_ = cost_of(score_of(all));
  }

  /// Finds the first plans and the bound.
  void prepare_memetic(BenefitOracle& oracle) {
    find_bound(oracle);
    if (problem_.size() < kBestMoveViews || proven()) return;
    const auto plan = best_move_search(problem_, oracle, relaxation_, required_plan(), tuning_,
                                       context_.stop().slice(kBestMoveShare));
    if (!plan) return;
    consider(*plan);
    initial_genomes_.push_back(*plan);
  }

  void run_memetic() {
    set_hints(choose_candidates(relaxation_, cost_of(best_.score)), relaxation_.budget_multiplier);
    evaluators_ = context_.make_evaluators(problem_);
    const MemeticOperators operators(problem_, relaxation_);
    const GaParams params = memetic_params(problem_, tuning_);
    if (method_ == Method::kExact ||
        (method_ == Method::kAuto && problem_.size() <= kQuickProof.columns)) {
      // A better incumbent lets reduced-cost fixing shrink the integer program.
      context_.warm_up(evaluators_, operators, params, search_spec(),
                       method_ == Method::kExact ? kExactWarmUpStagnation : kWarmUpStagnation,
                       best_);
      if (!proven()) prove();
      if (method_ == Method::kExact || proven()) return;
      initial_genomes_.push_back(best_.genome);
    }
    context_.evolve(evaluators_, operators, params, search_spec(), best_);
  }

  void prove() {
    const bool full = method_ == Method::kExact;
    const auto bound = solve_exactly(problem_, relaxation_, full ? kFullProof : kQuickProof,
                                     context_.stop().slice(full ? 1 : kQuickProofShare), best_);
    if (bound) bound_ = std::max(bound_.value_or(0), *bound);
    if (!bound && full) {
      throw InputError(
          fmt::format("--method exact would need more than {} variables for this "
                      "lattice; --method auto gives a plan and a bound",
                      kFullProof.columns));
    }
  }

  Solution finish() {
    Solution solution{best_.genome, reference_evaluate(problem_.kernel_data(), best_.genome.data()),
                      proven()};
    confirm_score(best_.score, solution.reference.score);
    if (bound_) solution.bound = in_user_units(*bound_);
    solution.greedy_cost = greedy_cost_;
    solution.greedy_steps = std::move(greedy_steps_);
    return solution;
  }

  Method method_;
  const Tuning& tuning_;
  SolveContext& context_;
  Problem problem_;
  double scale_;
  std::vector<u32> required_;
  Relaxation relaxation_;
  EvaluatorPool evaluators_;
  std::vector<Genome> initial_genomes_;
  Individual best_;
  std::optional<u128> bound_;
  std::optional<double> greedy_cost_;
  std::vector<std::pair<double, double>> greedy_steps_;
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
  return {std::move(plan), std::move(checked)};
}

}  // namespace fabevo::lattice
