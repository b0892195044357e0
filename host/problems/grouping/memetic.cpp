#include "host/problems/grouping/memetic.hpp"

#include "host/problems/grouping/exact.hpp"
#include "host/problems/grouping/published.hpp"
#include "host/problems/grouping/set_partitioning.hpp"
#include "host/problems/grouping/wide.hpp"
#include "host/problems/partition/memetic.hpp"
#include "host/support/digest.hpp"

namespace fabevo::grouping {

Criterion<Score> criterion_of(const Problem& problem) {
  Criterion<Score> criterion{.value = [&](const Score& score) { return problem.objective(score); }};
  // Only the search for the least slack ends at a bound: the others still have SSE to lower, and
  // that is in fixed point.
  criterion.is_rounded = !problem.kernel_data().goal.minimize_slack;
  if (!criterion.is_rounded) {
    criterion.meets_bound = [&](const Score& score, double bound) {
      return problem.objective(score) <= bound;
    };
  }
  return criterion;
}

Problem scaled_to(const Problem& problem, const Score& good) {
  const Data data = problem.kernel_data();
  Goal goal = data.goal;
  if (!goal.minimize_slack)
    goal.sse_per_product = static_cast<double>(data.sse_of(good)) / problem.size();
  return problem.with_goal(goal);
}

SearchSpec search_spec(const Problem& problem) {
  const Data data = problem.kernel_data();
  const Goal& goal = data.goal;
  SearchSpec spec;
  spec.objective_digest =
      digest_of({static_cast<u64>(goal.objective), goal.minimize_slack ? 1U : 0U,
                 static_cast<u64>(goal.max_atr)});
  if (!goal.minimize_slack) spec.niche = [data](const Score& score) { return data.atr_of(score); };
  return spec;
}

partition::PartitionProblem as_partition_problem(const Model& model, const Problem& problem,
                                                 const GaParams& params, double known_bound) {
  const auto annealer = [&](const Individual& good) {
    return factory_for(std::make_shared<Problem>(scaled_to(problem, good.score)));
  };
  const auto columns = [&, known_bound] {
    return partition::ColumnProblem{
        std::make_unique<GroupCosts>(model, problem.kernel_data().goal.objective),
        factory_for(std::make_shared<Pricing>(problem)), cost_unit(problem), known_bound};
  };
  const auto by_subsets = [&](const StopToken& stop) {
    return solve_exactly(model, problem.kernel_data().goal.objective, stop);
  };
  std::function<partition::WideProblem(const Individual&)> wide;
  if (problem.kernel_data().goal.max_atr == Goal().max_atr)
    wide = [&](const Individual& good) { return wide_searches(scaled_to(problem, good.score)); };
  return {annealer, columns, wide, by_subsets, params, search_spec(problem)};
}

LocalSearch prepare_local_search(const Problem& problem, Objective objective, const Tuning& tuning,
                                 SolveContext& context) {
  Problem aimed =
      problem.with_goal({.objective = objective, .minimize_slack = objective == Objective::kAtr});
  if (objective == Objective::kSse) {
    const Genome greedy = merge_greedily(aimed.kernel_data(), context.pool(), context.stop());
    aimed = scaled_to(aimed, score_one(*cpu_evaluator(aimed, context.pool()), greedy));
  }
  return LocalSearch::of(std::make_shared<Problem>(aimed),
                         partition::memetic_params(problem.size(), tuning));
}

}  // namespace fabevo::grouping
