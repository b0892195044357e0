#include "host/problems/similarity/solve.hpp"

#include <cmath>

#include "host/problems/partition/exact.hpp"
#include "host/problems/partition/memetic.hpp"
#include "host/problems/partition/solve.hpp"
#include "host/problems/similarity/bound.hpp"
#include "host/problems/similarity/greedy.hpp"
#include "host/problems/similarity/set_partitioning.hpp"
#include "host/problems/similarity/wide.hpp"
#include "kernels/problems/similarity/problem.hpp"

namespace fabevo::similarity {
namespace {

constexpr PhaseSpec kGreedyFill{"greedy", PhaseRole::kRequired};
constexpr PhaseSpec kSimpleBound{"simple bound", PhaseRole::kRequired};

Criterion<Score> criterion_of(const Batching& problem) {
  constexpr double kRounding = 1e-12;
  return {.sense = Sense::kMaximize,
          .value = [&](const Score& score) { return problem.total_of(score); },
          .meets_bound =
              [&](const Score& score, double bound) {
                return problem.total_of(score) >= bound * (1 - kRounding);
              },
          .is_rounded = true};
}

std::optional<Genome> best_batches(const Matrix& matrix, u32 size, const StopToken& stop) {
  const auto cost_of = [&](const partition::Members& batch) {
    return partition::Cost(batch.size() <= size ? 1 : HUGE_VAL, -matrix.sum_within(batch));
  };
  return partition::best_partition(matrix.orders, cost_of, stop);
}

}  // namespace

BoundedPlan<Genome> form_batches(const Matrix& matrix, u32 size, Method method,
                                 const Tuning& tuning, SolveContext& context,
                                 const std::optional<Genome>& start) {
  context.begin_phase(kSetUpPhase);
  const auto problem =
      std::make_shared<Batching>(matrix.values, matrix.orders, size, context.pool());
  problem->set_tuning(tuning.search);
  GeneticOptimizer optimizer(context, *problem, criterion_of(*problem),
                             {context.stop(), effort_of(method)});
  optimizer.offer(start.value_or(Genome(matrix.orders)));

  optimizer.phase(kGreedyFill,
                  [&](const Budget& /*budget*/) { optimizer.offer(fill_greedily(matrix, size)); });
  if (size == 1 || size >= matrix.orders)
    optimizer.set_optimal(optimizer.best());  // The only plan.
  const auto by_subsets = [&](const StopToken& stop) { return best_batches(matrix, size, stop); };
  partition::try_dynamic_programming(optimizer, by_subsets);
  if (method == Method::kGreedy || optimizer.is_proven()) return optimizer.finish();

  optimizer.phase(kSimpleBound, [&](const Budget& /*budget*/) {
    optimizer.tighten_bound(similarity_upper_bound(matrix, size));
  });
  const auto annealer = [&](const Individual& /*good*/) { return factory_for(problem); };
  const auto columns = [&] {
    return partition::ColumnProblem{std::make_unique<BatchCosts>(matrix, size),
                                    factory_for(std::make_shared<Pricing>(*problem)),
                                    problem->unit(), optimizer.least_cost()};
  };
  const auto wide = [&](const Individual& /*good*/) { return wide_searches(problem); };
  partition::optimize(
      optimizer,
      {annealer, columns, wide, by_subsets, partition::memetic_params(matrix.orders, tuning)},
      tuning);
  return optimizer.finish();
}

}  // namespace fabevo::similarity
