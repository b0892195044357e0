#include "host/problems/grouping/solve.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "host/problems/grouping/bound.hpp"
#include "host/problems/grouping/exact.hpp"
#include "host/problems/grouping/pareto_front.hpp"
#include "host/problems/grouping/published.hpp"
#include "host/problems/partition/exact.hpp"
#include "host/problems/partition/memetic.hpp"
#include "host/support/digest.hpp"
#include "host/support/memory.hpp"

namespace fabevo::grouping {
namespace {

constexpr double kGreedyShare = 0.6;
constexpr double kQuickProofShare = 0.5;
/// Of a search for ATR, at least one part in this many goes to ties.
constexpr u32 kTieParts = 10;
/// With --tradeoff: the searches between the two ends, and the share of the time for each end.
constexpr i64 kMaxMiddleSearches = 8;
constexpr double kEndShare = 0.3;

class Solver {
 public:
  Solver(const Model& model, Method method, SolveContext& context)
      : model_(model),
        method_(method),
        context_(context),
        problem_(model.demand, model.oee, context.pool(), context.stop()) {}

  Solution solve(const std::optional<Genome>& start, bool tradeoff) {
    initial_genomes_ = {partition::singletons(problem_.size()), Genome(problem_.size())};
    if (start) initial_genomes_.insert(initial_genomes_.begin(), *start);
    Solution solution;
    if (problem_.complete()) solution = solve_for(model_.objective, tradeoff ? kEndShare : 1);
    if (problem_.complete() && tradeoff) trace_front(solution);
    // Fixed point could rank two nearly equal plans the wrong way round.
    if (solution.plan.empty()) solution.plan = initial_genomes_.front();
    if (start && is_better(*start, solution.plan)) solution.plan = *start;
    if (model_.objective == Objective::kAtr && method_ != Method::kGreedy &&
        method_ != Method::kMatrixGa) {
      solution.bound = atr_lower_bound(model_);
      solution.optimal |= compute_metrics(model_, solution.plan).atr <= solution.bound;
    }
    return solution;
  }

 private:
  [[nodiscard]] bool is_better(const Genome& plan, const Genome& other) const {
    return compute_metrics(model_, plan).value(model_.objective) <
           compute_metrics(model_, other).value(model_.objective);
  }

  void consider(const Genome& plan) {
    const Score score = score_one(*cpu_evaluator(problem_, context_.pool()), plan);
    best_.take_if_better(plan, score);
    front_.insert(problem_.kernel_data(), plan, score);
  }

  void aim_at(const Goal& goal) {
    problem_.set_goal(goal);
    best_ = {};
    for (const Genome& initial : initial_genomes_) consider(initial);
  }

  Solution solve_for(Objective objective, double time_share) {
    const StopToken stop = context_.stop().slice(time_share);
    aim_at({objective});
    const Individual unaided = best_;
    const StopToken greedy_stop = stop.slice(method_ == Method::kGreedy ? 1 : kGreedyShare);
    const Genome greedy = merge_greedily(problem_.kernel_data(), context_.pool(), greedy_stop);
    Solution solution{greedy};
    if (!greedy_stop.requested()) solution.greedy = greedy;
    consider(greedy);
    if (method_ == Method::kGreedy) return solution;

    std::optional<Genome> proven;
    if (method_ == Method::kExact ||
        (method_ == Method::kAuto && problem_.size() <= partition::kMaxItemsForQuickExact)) {
      proven = solve_exactly(model_, objective,
                             stop.slice(method_ == Method::kExact ? 1 : kQuickProofShare));
    }
    if (proven) {
      consider(*proven);
    } else if (method_ == Method::kMatrixGa) {
      best_ = {};
      evolve(MatrixOperators(correlation_numbering(problem_.kernel_data().items)), matrix_params(),
             {}, stop);
      if (best_.genome.empty()) best_ = unaided;
    } else {
      search({objective}, stop);
    }
    confirm_score(best_.score, score_one(*reference_evaluator(problem_), best_.genome));
    solution.plan = proven.value_or(best_.genome);
    solution.optimal = proven.has_value();
    return solution;
  }

  void search(Goal goal, const StopToken& stop) {
    GaParams params = partition::memetic_params(problem_.size());
    SearchSpec spec;
    if (goal.objective == Objective::kAtr) {
      // Tools first, and then the ties among plans that need no more.
      spec.bound = atr_lower_bound(model_);
      params.trial_doublings = 0;
      const u32 earlier = context_.stats().generations;
      minimize_tools(params, spec, stop.slice(1 - (1.0 / kTieParts)));
      spec.generations =
          context_.settings().generations.value_or(0) + earlier - context_.stats().generations;
      params.max_generations = std::clamp(500 / problem_.size(), 5U, 20U);
    }
    goal.sse_per_product =
        static_cast<double>(problem_.kernel_data().sse_of(best_.score)) / problem_.size();
    problem_.set_goal(goal);
    spec.initial_genomes = {best_.genome};
    const u32 redrawn =
        goal.objective == Objective::kAtr ? 0 : partition::max_redrawn(problem_.size());
    evolve(partition::GroupOperators(best_.genome, redrawn), params, std::move(spec), stop);
  }

  void minimize_tools(GaParams params, SearchSpec spec, const StopToken& stop) {
    const Individual before = best_;
    if (const auto all = context_.settings().generations)
      spec.generations = *all - (*all / kTieParts);
    params.max_generations = std::clamp(12'000 / problem_.size(), 20U, 80U);
    spec.initial_genomes = {best_.genome};
    spec.meets_bound = [bound = spec.bound](const Score& score) {
      return static_cast<double>(score.primary) <= bound;
    };
    problem_.set_goal({.minimize_slack = true});
    best_.score = score_one(*cpu_evaluator(problem_, context_.pool()), best_.genome);
    evolve(partition::GroupOperators(best_.genome, partition::max_redrawn(problem_.size())), params,
           std::move(spec), stop);
    problem_.set_goal({});
    consider(std::exchange(best_, before).genome);
  }

  void evolve(const Operators& operators, const GaParams& params, SearchSpec spec,
              const StopToken& stop) {
    const Data data = problem_.kernel_data();
    spec.objective = [this](const Score& score) { return problem_.objective(score); };
    spec.stop = stop;
    spec.exclude_from_history = on_front_;
    spec.objective_digest =
        digest_of({static_cast<u64>(data.goal.objective), data.goal.minimize_slack ? 1U : 0U,
                   static_cast<u64>(data.goal.max_atr)});
    if (!data.goal.minimize_slack)
      spec.niche = [&](const Score& score) { return data.atr_of(score); };
    EvaluatorPool evaluators = context_.make_evaluators(problem_);
    for (const auto& [atr, elite] : context_.evolve(evaluators, operators, params, spec, best_))
      front_.insert(data, elite.genome, elite.score);
  }

  /// Finds the other end, then the least SSE under limits on ATR spread between the two.
  void trace_front(Solution& solution) {
    const bool by_atr = model_.objective == Objective::kAtr;
    on_front_ = true;
    solve_for(by_atr ? Objective::kSse : Objective::kAtr, kEndShare / (1 - kEndShare));
    const std::vector<ParetoFront::Point> ends = front_.points();
    const i64 span = ends.back().atr - ends.front().atr;
    const i64 searches = std::min(span, kMaxMiddleSearches);
    for (i64 done = 0; done < searches && !context_.stop().requested(); ++done) {
      initial_genomes_.clear();
      for (ParetoFront::Point& point : front_.points())
        initial_genomes_.push_back(std::move(point.plan));
      const Goal goal{
          Objective::kSse, false, ends.front().atr + (span * done / searches), 0,
          static_cast<double>(ends.front().sse - ends.back().sse) / static_cast<double>(span)};
      aim_at(goal);
      search(goal, context_.stop().slice(1 / static_cast<double>(searches - done)));
    }
    for (ParetoFront::Point& point : front_.points())
      solution.front.push_back(std::move(point.plan));
    if (!solution.optimal) solution.plan = by_atr ? solution.front.front() : solution.front.back();
  }

  const Model& model_;
  Method method_;
  SolveContext& context_;
  Problem problem_;
  std::vector<Genome> initial_genomes_;
  Individual best_;
  ParetoFront front_;
  bool on_front_ = false;
};

}  // namespace

void require_memory_for(const Model& model) {
  const u32 products = model.demand.products();
  // The exact and the coarse matrix of pairs, and the greedy method's copy.
  require_memory(((2.0 * sizeof(i64)) + sizeof(i32)) * products * products,
                 fmt::format("grouping {} products", products));
}

Solution solve(const Model& model, Method method, SolveContext& context,
               const std::optional<Genome>& start, bool tradeoff) {
  const u32 products = model.demand.products();
  if (method == Method::kExact) partition::require_few_enough(products, "products");
  require_memory_for(model);
  context.require_population_fits(products);
  return Solver(model, method, context).solve(start, tradeoff);
}

}  // namespace fabevo::grouping
