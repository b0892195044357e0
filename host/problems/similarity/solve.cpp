#include "host/problems/similarity/solve.hpp"

#include <cmath>
#include <numeric>

#include "host/problems/partition/exact.hpp"
#include "host/problems/partition/memetic.hpp"
#include "host/problems/similarity/bound.hpp"
#include "kernels/common/team.hpp"
#include "kernels/problems/similarity/problem.hpp"

namespace fabevo::similarity {
namespace {

/// Starts each batch with the first order left, and fills it with those most like its members.
Genome fill_greedily(const Matrix& matrix, u32 size) {
  Genome labels(matrix.orders, kNone);
  std::vector<double> pull(matrix.orders);
  for (u32 first = 0; first < matrix.orders; ++first) {
    if (labels[first] != kNone) continue;
    std::ranges::fill(pull, 0);
    for (u32 joined = first, count = 0; joined != kNone && count < size; ++count) {
      labels[joined] = first;
      ArgMin next;
      for (u32 other = first + 1; other < matrix.orders; ++other) {
        if (labels[other] != kNone) continue;
        pull[other] += matrix.at(joined, other);
        next.update(-pull[other], other);
      }
      joined = next.index;
    }
  }
  return labels;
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

  if (method == Method::kExact ||
      (method == Method::kAuto && matrix.orders <= partition::kMaxItemsForQuickExact)) {
    const auto cost_of = [&](const partition::Members& batch) {
      return partition::Cost(batch.size() <= size ? 1 : HUGE_VAL, -matrix.sum_within(batch));
    };
    if (auto plan = partition::best_partition(matrix.orders, cost_of, context.stop()))
      return {std::move(*plan), true};
  }

  const double bound = similarity_upper_bound(matrix, size);
  SearchSpec spec;
  spec.objective = [&](const Score& score) { return problem.total_of(score); };
  spec.bound = bound;
  spec.meets_bound = [&](const Score& score) {
    return problem.total_of(score) >= bound * (1 - 1e-12);
  };
  spec.initial_genomes = {best.genome};
  EvaluatorPool evaluators = context.make_evaluators(problem);
  context.evolve(
      evaluators,
      partition::GroupOperators(best.genome, partition::max_redrawn(matrix.orders, tuning.ga)),
      partition::memetic_params(matrix.orders, tuning.ga), spec, best);
  confirm_score(best.score, score_one(*reference, best.genome));
  return {best.genome, spec.meets_bound(best.score), bound};
}

}  // namespace fabevo::similarity
