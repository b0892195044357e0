#include "host/problems/grouping/solve.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "host/problems/grouping/bound.hpp"
#include "host/problems/grouping/exact.hpp"
#include "host/problems/grouping/pareto_front.hpp"
#include "host/problems/grouping/published.hpp"
#include "host/problems/grouping/set_partitioning.hpp"
#include "host/problems/partition/column_search.hpp"
#include "host/problems/partition/constraints.hpp"
#include "host/problems/partition/exact.hpp"
#include "host/problems/partition/memetic.hpp"
#include "host/support/digest.hpp"
#include "host/support/inverse_scale.hpp"
#include "host/support/memory.hpp"

namespace fabevo::grouping {
namespace {

/// The default generations of the search for the fewest tools, by products.
constexpr InverseScale kToolGenerations{12'000, 20, 80};

/// The default generations of the search for the least SSE at that number of tools, by products.
constexpr InverseScale kTieGenerations{500, 5, 20};

/// At least one part in this many of the time and the generations goes to that second search.
constexpr u32 kTieDivisor = 10;

/// The most of the time that greedy may take.
constexpr double kGreedyShare = 0.6;

/// The most of the remaining time that `auto` gives to a proof.
constexpr double kQuickProofShare = 0.5;

/// With --tradeoff, the share of the time for each end of the Pareto front.
constexpr double kEndShare = 0.3;

/// With --tradeoff, the most searches between the two ends.
constexpr u32 kMaxMiddleSearches = 8;

/// The phases of a run. Each is a function from a goal and some plans to a plan, and also offers
/// what it finds to the Pareto front.
class Solver {
 public:
  Solver(const Model& model, Method method, const Tuning& tuning, SolveContext& context)
      : model_(model),
        method_(method),
        tuning_(tuning),
        context_(context),
        constraints_(model.demand.products(), model.demand.limits),
        base_(model.demand, model.oee, context.pool(), context.stop(), tuning.search) {}

  Solution solve(const std::optional<Genome>& start, bool tradeoff) {
    std::vector<Genome> plans{partition::singletons(base_.size()), Genome(base_.size())};
    if (start) plans.insert(plans.begin(), *start);
    for (Genome& plan : plans) constraints_.enforce(plan);
    Solution solution{plans.front()};
    if (base_.arrays().complete()) {
      solution = optimize(model_.objective, plans, phase(tradeoff ? kEndShare : 1, false));
      if (tradeoff) add_front(plans, solution);
    }

    // Fixed point could rank two nearly equal plans the wrong way round.
    if (start && constraints_.allows_plan(*start) && value_of(*start) < value_of(solution.plan))
      solution.plan = *start;
    if (model_.objective == Objective::kAtr && method_ != Method::kGreedy &&
        method_ != Method::kMatrixGa) {
      solution.bound = std::max(solution.bound.value_or(0), atr_lower_bound(model_));
      solution.optimal |= value_of(solution.plan) <= solution.bound;
    }
    return solution;
  }

 private:
  [[nodiscard]] double value_of(const Genome& plan) const {
    return compute_metrics(model_, plan).value(model_.objective);
  }

  /// The start of a phase's SearchSpec: its share of the time that is left.
  [[nodiscard]] SearchSpec phase(double time_share, bool only_for_front) const {
    return {.objective = {},
            .stop = context_.stop().slice(time_share),
            .exclude_from_history = only_for_front};
  }

  /// The first of the plans that is best for the goal.
  Individual best_of(const Goal& goal, const std::vector<Genome>& plans) {
    const Problem problem = base_.with_goal(goal);
    Individual best;
    for (const Genome& plan : plans) {
      const Score score = score_one(*cpu_evaluator(problem, context_.pool()), plan);
      best.take_if_better(plan, score);
      front_.insert(problem.kernel_data(), plan, score);
    }
    return best;
  }

  /// Runs the method for one objective, from the best of the plans.
  Solution optimize(Objective objective, const std::vector<Genome>& plans, const SearchSpec& spec) {
    const Goal goal{objective};
    const Problem problem = base_.with_goal(goal);
    const StopToken stop = spec.stop.value_or(context_.stop());
    const Individual given = best_of(goal, plans);

    const StopToken greedy_stop = stop.slice(method_ == Method::kGreedy ? 1 : kGreedyShare);
    Solution solution{merge_greedily(problem.kernel_data(), context_.pool(), greedy_stop)};
    if (!greedy_stop.requested()) solution.greedy = solution.plan;
    Individual best = best_of(goal, {given.genome, solution.plan});
    if (method_ == Method::kGreedy) return solution;

    std::optional<Genome> proven = prove(objective, stop);
    if (proven) {
      best = best_of(goal, {best.genome, *proven});
    } else if (method_ == Method::kMatrixGa) {
      best = evolve(
          goal, MatrixOperators(correlation_numbering(problem.kernel_data().items), constraints_),
          matrix_params(), spec, {});
      if (best.genome.empty()) best = given;
    } else {
      const BoundedPlan found =
          objective == Objective::kAtr ? minimize_atr(best.genome, spec) : minimize_sse(best, spec);
      best = found.best;
      if (found.optimal) proven = best.genome;
      if (found.bound > 0) solution.bound = found.bound;
    }
    confirm_score(best.score, score_one(*reference_evaluator(problem), best.genome));
    solution.plan = proven.value_or(best.genome);
    solution.optimal = proven.has_value();
    return solution;
  }

  /// The optimum, if the method tries dynamic programming and that ends in time.
  [[nodiscard]] std::optional<Genome> prove(Objective objective, const StopToken& stop) const {
    if (method_ == Method::kExact && base_.size() <= partition::kMaxItemsForSubsets)
      return solve_exactly(model_, objective, stop);
    if (method_ != Method::kAuto || base_.size() > partition::kMaxItemsForQuickExact) return {};
    return solve_exactly(model_, objective, stop.slice(kQuickProofShare));
  }

  /// Column generation if the method has it, and then the memetic search, for the least SSE.
  BoundedPlan minimize_sse(const Individual& start, SearchSpec spec) {
    const Goal goal{Objective::kSse};
    BoundedPlan found = generate_columns(scaled_to(start, goal), start,
                                         partition::memetic_params(base_.size(), tuning_), spec);
    if (found.bound > 0) spec.bound = found.bound;
    if (found.optimal) spec.meets_bound = [](const Score& /*score*/) { return true; };
    const Individual searched = search_sse(goal, found.best, spec);
    if (!found.optimal) found.best = searched;
    return found;
  }

  /// The memetic search for the least SSE within goal.max_atr.
  Individual search_sse(const Goal& goal, const Individual& start, SearchSpec spec) {
    spec.initial_genomes = {start.genome};
    return evolve(scaled_to(start, goal), operators_around(start),
                  partition::memetic_params(base_.size(), tuning_), spec, start);
  }

  /// The fewest tools, and then the memetic search for the least SSE with no more tools.
  BoundedPlan minimize_atr(const Genome& start, SearchSpec spec) {
    GaParams params = partition::memetic_params(base_.size(), tuning_);
    params.trial_doublings = 0;
    spec.bound = atr_lower_bound(model_);
    const u32 before = context_.stats().generations;
    BoundedPlan found = minimize_tools(start, params, spec);
    const Individual fewest = best_of({}, {start, found.best.genome});
    spec.bound = found.bound;

    params.max_generations = kTieGenerations.at(base_.size());
    spec.generations =
        context_.settings().generations.value_or(0) - (context_.stats().generations - before);
    spec.initial_genomes = {fewest.genome};
    found.best = evolve(scaled_to(fewest, {}), partition::GroupOperators(fewest.genome, 0), params,
                        spec, fewest);
    return found;
  }

  /// Column generation if the method has it, and then the memetic search, for the fewest tools.
  /// Ties go to the plan that is nearest to saving one.
  BoundedPlan minimize_tools(const Genome& start, GaParams params, SearchSpec spec) {
    const Goal goal{.minimize_slack = true};
    params.max_generations = kToolGenerations.at(base_.size());
    spec.stop = spec.stop.value_or(context_.stop()).slice(1 - (1.0 / kTieDivisor));
    if (const auto all = context_.settings().generations)
      spec.generations = *all - (*all / kTieDivisor);
    const Score score = score_one(*cpu_evaluator(base_.with_goal(goal), context_.pool()), start);
    BoundedPlan found = generate_columns(goal, {start, score}, params, spec);
    spec.bound = found.bound = std::max(found.bound, spec.bound.value_or(0));
    spec.meets_bound = [bound = found.bound](const Score& best) {
      return static_cast<double>(best.primary) <= bound;
    };
    spec.initial_genomes = {found.best.genome};
    found.best = evolve(goal, operators_around(found.best), params, spec, found.best);
    return found;
  }

  [[nodiscard]] partition::GroupOperators operators_around(const Individual& good) const {
    return {good.genome, partition::max_redrawn(base_.size())};
  }

  /// Returns `start` if the method has no column generation.
  BoundedPlan generate_columns(const Goal& goal, const Individual& start, const GaParams& params,
                               const SearchSpec& spec) {
    const bool exhaustive = method_ == Method::kExact;
    if (!exhaustive && (method_ != Method::kAuto || base_.size() > partition::kMaxItemsForColumns))
      return {start};
    const Problem problem = base_.with_goal(goal);
    EvaluatorPool evaluators = context_.make_evaluators(problem);
    return context_.bound(evaluators, operators_around(start), params,
                          spec_for(goal, problem, spec), start, [&](BoundingPhase& phase) {
                            const GroupCosts costs(model_, goal.objective);
                            const Pricing pricing(problem);
                            EvaluatorPool pricers = context_.make_evaluators(pricing);
                            partition::search_with_columns(
                                phase, {costs, pricers, cost_unit(problem), spec.bound.value_or(0)},
                                tuning_, exhaustive);
                          });
  }

  /// Adds to a SearchSpec what the goal decides. The problem must outlive the result.
  static SearchSpec spec_for(const Goal& goal, const Problem& problem, SearchSpec spec) {
    spec.objective = [&problem](const Score& score) { return problem.objective(score); };
    spec.objective_digest =
        digest_of({static_cast<u64>(goal.objective), goal.minimize_slack ? 1U : 0U,
                   static_cast<u64>(goal.max_atr)});
    return spec;
  }

  /// The goal, with the annealer's temperature set by the SSE of a good plan for it.
  [[nodiscard]] Goal scaled_to(const Individual& good, Goal goal) const {
    const i64 sse = base_.with_goal(goal).kernel_data().sse_of(good.score);
    goal.sse_per_product = static_cast<double>(sse) / base_.size();
    return goal;
  }

  /// One genetic algorithm. Returns `incumbent` unless it finds a better plan.
  Individual evolve(const Goal& goal, const Operators& operators, const GaParams& params,
                    SearchSpec spec, Individual incumbent) {
    const Problem problem = base_.with_goal(goal);
    const Data data = problem.kernel_data();
    spec = spec_for(goal, problem, std::move(spec));
    if (!goal.minimize_slack) spec.niche = [&](const Score& score) { return data.atr_of(score); };
    EvaluatorPool evaluators = context_.make_evaluators(problem);
    for (const auto& [atr, elite] :
         context_.evolve(evaluators, operators, params, spec, incumbent)) {
      if (elite.genome.empty() || constraints_.allows_plan(elite.genome))
        front_.insert(data, elite.genome, elite.score);
    }
    return incumbent;
  }

  /// The epsilon-constraint method: finds the other end of the Pareto front, and then the least SSE
  /// under limits on ATR that are spread between the two ends.
  void add_front(const std::vector<Genome>& plans, Solution& solution) {
    const bool by_atr = model_.objective == Objective::kAtr;
    optimize(by_atr ? Objective::kSse : Objective::kAtr, plans,
             phase(kEndShare / (1 - kEndShare), true));

    const std::vector<ParetoFront::Point> ends = front_.points();
    const i64 span = ends.back().atr - ends.front().atr;
    const i64 searches = std::min<i64>(span, kMaxMiddleSearches);
    for (i64 done = 0; done < searches && !context_.stop().requested(); ++done) {
      const Goal goal{.objective = Objective::kSse,
                      .max_atr = ends.front().atr + (span * done / searches),
                      .sse_per_tool = static_cast<double>(ends.front().sse - ends.back().sse) /
                                      static_cast<double>(span)};
      search_sse(goal, best_of(goal, front_.plans()),
                 phase(1 / static_cast<double>(searches - done), true));
    }
    solution.front = front_.plans();
    if (!solution.optimal) solution.plan = by_atr ? solution.front.front() : solution.front.back();
  }

  const Model& model_;
  Method method_;
  const Tuning& tuning_;
  SolveContext& context_;
  const partition::Constraints constraints_;
  const Problem base_;
  ParetoFront front_;
};

}  // namespace

LocalSearch prepare_local_search(const Problem& problem, Objective objective, const Tuning& tuning,
                                 SolveContext& context) {
  Goal goal{.objective = objective, .minimize_slack = objective == Objective::kAtr};
  if (objective == Objective::kSse) {
    const Problem plain = problem.with_goal(goal);
    const Genome greedy = merge_greedily(plain.kernel_data(), context.pool(), context.stop());
    const i64 sse =
        plain.kernel_data().sse_of(score_one(*cpu_evaluator(plain, context.pool()), greedy));
    goal.sse_per_product = static_cast<double>(sse) / problem.size();
  }
  return LocalSearch::of(std::make_shared<Problem>(problem.with_goal(goal)),
                         partition::memetic_params(problem.size(), tuning));
}

void require_memory_for(const Model& model) {
  const u32 products = model.demand.products();
  // The exact and the coarse matrix of pairs, and the greedy method's copy.
  require_memory(((2.0 * sizeof(i64)) + sizeof(i32)) * products * products,
                 fmt::format("grouping {} products", products));
}

Solution solve(const Model& model, Method method, const Tuning& tuning, SolveContext& context,
               const std::optional<Genome>& start, bool tradeoff) {
  const u32 products = model.demand.products();
  if (method == Method::kExact) partition::require_few_enough(products, "products");
  require_memory_for(model);
  context.require_population_fits(products);
  return Solver(model, method, tuning, context).solve(start, tradeoff);
}

}  // namespace fabevo::grouping
