#include "host/problems/similarity/solve.hpp"

#include <cmath>
#include <numeric>

#include "host/problems/partition/column_search.hpp"
#include "host/problems/partition/exact.hpp"
#include "host/problems/partition/memetic.hpp"
#include "host/problems/similarity/bound.hpp"
#include "host/problems/similarity/greedy.hpp"
#include "host/problems/similarity/set_partitioning.hpp"
#include "kernels/problems/similarity/problem.hpp"

namespace fabevo::similarity {
namespace {

/// Column generation if the method has it, and then the memetic search, which replace `best`.
Batches search(const Matrix& matrix, u32 size, Method method, const Tuning& tuning,
               SolveContext& context, const Batching& problem, Individual& best) {
  double bound = similarity_upper_bound(matrix, size);
  bool proven = false;
  SearchSpec spec;
  spec.objective = [&](const Score& score) { return problem.total_of(score); };
  spec.bound = bound;
  spec.meets_bound = [&](const Score& score) {
    return proven || problem.total_of(score) >= bound * (1 - 1e-12);
  };
  const auto operators = [&] {
    return partition::GroupOperators(best.genome, partition::max_redrawn(matrix.orders));
  };
  const GaParams params = partition::memetic_params(matrix.orders, tuning);
  EvaluatorPool evaluators = context.make_evaluators(problem);

  const bool exhaustive = method == Method::kExact;
  if (exhaustive || (method == Method::kAuto && matrix.orders <= partition::kMaxItemsForColumns)) {
    const BoundedPlan found =
        context.bound(evaluators, operators(), params, spec, best, [&](BoundingPhase& phase) {
          const BatchCosts costs(matrix, size);
          const Pricing pricing(problem);
          EvaluatorPool pricers = context.make_evaluators(pricing);
          partition::search_with_columns(phase, {costs, pricers, problem.unit(), -bound}, tuning,
                                         exhaustive);
        });
    best = found.best;
    proven = found.optimal;
    spec.bound = bound = std::min(bound, -found.bound);
  }
  spec.initial_genomes = {best.genome};
  Individual searched = best;
  context.evolve(evaluators, operators(), params, spec, searched);
  if (!proven) best = std::move(searched);
  return {best.genome, spec.meets_bound(best.score), bound};
}

}  // namespace

Batches form_batches(const Matrix& matrix, u32 size, Method method, const Tuning& tuning,
                     SolveContext& context, const std::optional<Genome>& start) {
  Batching problem(matrix.values, matrix.orders, size, context.pool());
  problem.set_tuning(tuning.search);
  const auto reference = reference_evaluator(problem);
  Individual best;
  for (const Genome& plan : {start.value_or(Genome(matrix.orders)), fill_greedily(matrix, size)}) {
    best.take_if_better(plan, score_one(*reference, plan));
  }
  if (size == 1 || size >= matrix.orders) return {best.genome, true};  // There is only one plan.
  if (method == Method::kGreedy) return {best.genome};

  if ((method == Method::kExact && matrix.orders <= partition::kMaxItemsForSubsets) ||
      (method == Method::kAuto && matrix.orders <= partition::kMaxItemsForQuickExact)) {
    const auto cost_of = [&](const partition::Members& batch) {
      return partition::Cost(batch.size() <= size ? 1 : HUGE_VAL, -matrix.sum_within(batch));
    };
    if (auto plan = partition::best_partition(matrix.orders, cost_of, context.stop()))
      return {std::move(*plan), true};
  }

  Batches batches = search(matrix, size, method, tuning, context, problem, best);
  confirm_score(best.score, score_one(*reference, best.genome));
  return batches;
}

}  // namespace fabevo::similarity
