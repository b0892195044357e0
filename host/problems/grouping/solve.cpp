#include "host/problems/grouping/solve.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "host/problems/grouping/bound.hpp"
#include "host/problems/grouping/exact.hpp"
#include "host/problems/grouping/memetic.hpp"
#include "host/problems/grouping/pareto_front.hpp"
#include "host/problems/grouping/published.hpp"
#include "host/problems/partition/constraints.hpp"
#include "host/problems/partition/exact.hpp"
#include "host/problems/partition/memetic.hpp"
#include "host/problems/partition/solve.hpp"
#include "host/support/inverse_scale.hpp"
#include "host/support/memory.hpp"

namespace fabevo::grouping {
namespace {

constexpr PhaseSpec kGreedyAlone{"greedy", PhaseRole::kRequired};
constexpr PhaseSpec kGreedyFirst{kGreedyAlone.name, PhaseRole::kRequired, 0.6};
constexpr PhaseSpec kSimpleBound{"simple bound", PhaseRole::kRequired};
constexpr const char* kTieBreakPhase = "tie-break";

/// The default generations, by products, of the search for the fewest tools, and of the tie-break.
constexpr InverseScale kToolGenerations{12'000, 20, 80};
constexpr InverseScale kTieGenerations{500, 5, 20};

/// At least one part in this many of the time and the generations goes to the tie-break.
constexpr u32 kTieDivisor = 10;

/// With --tradeoff, the share of the time for each end of the Pareto front.
constexpr double kEndShare = 0.3;

/// With --tradeoff, the most searches between the two ends.
constexpr u32 kMaxMiddleSearches = 8;

/// The phases of grouping. Every plan that they meet also goes into the Pareto front.
class Solver {
 public:
  Solver(const Model& model, Method method, const Tuning& tuning, SolveContext& context)
      : model_(model),
        method_(method),
        tuning_(tuning),
        context_(context),
        constraints_(model.demand.products(), model.demand.limits),
        base_(model.demand, model.oee, context.pool(), context.stop(), tuning.search) {}

  Solution solve(const std::optional<Genome>& start, bool tradeoff, double time_share) {
    std::vector<Genome> plans{partition::singletons(base_.size()), Genome(base_.size())};
    if (start) plans.insert(plans.begin(), *start);
    for (Genome& plan : plans) constraints_.enforce(plan);
    Solution solution{{plans.front()}};
    if (base_.arrays().complete()) {
      solution = optimize(model_.objective, plans, tradeoff ? kEndShare : time_share);
      if (tradeoff) add_front(plans, solution);
    }
    context_.begin_phase(kResultPhase);

    // Fixed point could rank two nearly equal plans the wrong way round.
    if (start && constraints_.allows_plan(*start) && value_of(*start) < value_of(solution.plan))
      solution.plan = *start;
    if (model_.objective == Objective::kAtr && method_ != Method::kGreedy &&
        method_ != Method::kMatrixGa) {
      if (!solution.bound) solution.bound = atr_lower_bound(model_);
      solution.optimal |= value_of(solution.plan) <= solution.bound;
    }
    return solution;
  }

 private:
  /// Runs the method for one objective, from the best of the plans, in a share of the time.
  Solution optimize(Objective objective, const std::vector<Genome>& plans, double time_share) {
    const Problem problem = base_.with_goal({objective});
    GeneticOptimizer optimizer(context_, problem, criterion_of(problem),
                               {context_.stop().slice(time_share), effort_of(method_)});
    const Individual given = front_.insert(problem, plans, context_.pool());
    Individual merged;
    std::optional<Genome> greedy;
    const PhaseSpec& merging = method_ == Method::kGreedy ? kGreedyAlone : kGreedyFirst;
    optimizer.phase(merging, [&](const Budget& budget) {
      const Genome plan = merge_greedily(problem.kernel_data(), context_.pool(), budget.stop);
      if (!budget.stop.requested()) greedy = plan;
      merged = front_.insert(problem, {plan}, context_.pool());
    });

    if (method_ == Method::kGreedy) {
      optimizer.offer(merged);
    } else if (method_ == Method::kMatrixGa) {
      const MatrixOperators operators(correlation_numbering(problem.kernel_data().items),
                                      constraints_);
      evolve(optimizer, kPublishedPhase, problem, operators, matrix_params());
      if (optimizer.best().genome.empty()) optimizer.offer(given);
    } else {
      optimizer.offer(given);
      optimizer.offer(merged);
      partition::try_dynamic_programming(
          optimizer, [&](const StopToken& stop) { return solve_exactly(model_, objective, stop); });
      if (optimizer.is_proven()) {
        front_.insert(problem, optimizer.best());
      } else if (objective == Objective::kAtr) {
        minimize_atr(optimizer, problem);
      } else {
        minimize_sse(optimizer, problem);
      }
    }
    return {optimizer.finish(), std::move(greedy)};
  }

  void minimize_sse(GeneticOptimizer& optimizer, const Problem& problem) {
    const auto partitions = as_partition_problem(model_, problem, memetic_params(), 0);
    front_.insert(problem, partition::optimize(optimizer, partitions, tuning_));
  }

  /// The fewest tools, and then the least SSE with no more tools. In the first part, ties go to the
  /// plan that is nearest to saving a tool.
  void minimize_atr(GeneticOptimizer& optimizer, const Problem& problem) {
    const std::optional<u32> generations = context_.settings().generations;
    const u32 last_generation = context_.stats().generations + generations.value_or(0);
    const Problem by_slack = base_.with_goal({.minimize_slack = true});
    GeneticOptimizer tools(context_, by_slack, criterion_of(by_slack),
                           optimizer.budget().share(1 - (1.0 / kTieDivisor)));
    tools.offer(optimizer.best().genome);
    tools.phase(kSimpleBound,
                [&](const Budget& /*budget*/) { tools.tighten_bound(atr_lower_bound(model_)); });
    GaParams params = memetic_params();
    params.trial_doublings = 0;
    params.max_generations = kToolGenerations.at(base_.size());
    auto partitions = as_partition_problem(model_, by_slack, params, tools.least_cost());
    if (generations) partitions.spec.generations = *generations - (*generations / kTieDivisor);
    partition::optimize(tools, partitions, tuning_);

    optimizer.offer(front_.insert(problem, {tools.best().genome}, context_.pool()));
    optimizer.raise_least_cost(tools.least_cost());
    optimizer.add_initial_genome(optimizer.best().genome);
    params.max_generations = kTieGenerations.at(base_.size());
    evolve(optimizer, kTieBreakPhase, scaled_to(problem, optimizer.best().score),
           partition::GroupOperators(optimizer.best().genome, 0), params,
           last_generation - context_.stats().generations);
    if (tools.is_proven()) optimizer.set_optimal(optimizer.best());
  }

  /// The epsilon-constraint method: finds the other end of the Pareto front, and then the least SSE
  /// under limits on ATR that are spread between the two ends.
  void add_front(const std::vector<Genome>& plans, Solution& solution) {
    const SolveContext::SideProblem side(context_, "tradeoff");
    const bool by_atr = model_.objective == Objective::kAtr;
    optimize(by_atr ? Objective::kSse : Objective::kAtr, plans, kEndShare / (1 - kEndShare));

    const std::vector<ParetoFront::Point> ends = front_.points();
    const i64 span = ends.back().atr - ends.front().atr;
    const i64 searches = std::min<i64>(span, kMaxMiddleSearches);
    for (i64 done = 0; done < searches && !context_.stop().requested(); ++done) {
      const Problem capped =
          base_.with_goal({.objective = Objective::kSse,
                           .max_atr = ends.front().atr + (span * done / searches),
                           .sse_per_tool = static_cast<double>(ends.front().sse - ends.back().sse) /
                                           static_cast<double>(span)});
      const StopToken stop = context_.stop().slice(1 / static_cast<double>(searches - done));
      GeneticOptimizer optimizer(context_, capped, criterion_of(capped),
                                 {stop, Effort::kHeuristic});
      optimizer.offer(front_.insert(capped, front_.plans(), context_.pool()));
      minimize_sse(optimizer, capped);
    }
    solution.front = front_.plans();
    if (!solution.optimal) solution.plan = by_atr ? solution.front.front() : solution.front.back();
  }

  void evolve(GeneticOptimizer& optimizer, const char* phase, const Problem& problem,
              const Operators& operators, const GaParams& params,
              std::optional<u32> generations = {}) {
    EvaluatorPool evaluators = context_.make_evaluators(problem);
    Search search{evaluators, operators, params, search_spec(problem)};
    search.spec.generations = generations;
    front_.insert(problem, optimizer.evolve(phase, search));
  }

  [[nodiscard]] GaParams memetic_params() const {
    return partition::memetic_params(base_.size(), tuning_);
  }

  [[nodiscard]] double value_of(const Genome& plan) const {
    return compute_metrics(model_, plan).value(model_.objective);
  }

  const Model& model_;
  Method method_;
  const Tuning& tuning_;
  SolveContext& context_;
  const partition::Constraints constraints_;
  const Problem base_;
  ParetoFront front_{constraints_};
};

}  // namespace

void require_memory_for(const Model& model) {
  const u32 products = model.demand.products();
  // The exact and the coarse matrix of pairs, and the greedy method's copy.
  require_memory(((2.0 * sizeof(i64)) + sizeof(i32)) * products * products,
                 fmt::format("grouping {} products", products));
}

void require_solvable(const Model& model, Method method, const SolveContext& context) {
  const u32 products = model.demand.products();
  if (method == Method::kExact) partition::require_few_enough(products, "products");
  require_memory_for(model);
  context.require_population_fits(products);
}

Solution solve(const Model& model, Method method, const Tuning& tuning, SolveContext& context,
               const std::optional<Genome>& start, bool tradeoff, double time_share) {
  require_solvable(model, method, context);
  return Solver(model, method, tuning, context).solve(start, tradeoff, time_share);
}

}  // namespace fabevo::grouping
