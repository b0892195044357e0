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
      Choice next;
      for (u32 other = first + 1; other < matrix.orders; ++other) {
        if (labels[other] == kNone) next.offer(-(pull[other] += matrix.at(joined, other)), other);
      }
      joined = next.index;
    }
  }
  return labels;
}

}  // namespace

Batches form_batches(const Matrix& matrix, u32 size, Run& run, const std::optional<Genome>& start) {
  const Batching problem(matrix.values, matrix.orders, size, run.pool());
  const auto reference = reference_evaluator(problem);
  Individual best;
  for (const Genome& plan : {start.value_or(Genome(matrix.orders)), fill_greedily(matrix, size)}) {
    best.take_if_better(plan, score_one(*reference, plan));
  }
  if (size == 1 || size >= matrix.orders) return {best.genome, true};  // There is only one plan.
  if (run.uses("greedy")) return {best.genome};

  if (run.uses("exact") ||
      (run.uses("auto") && matrix.orders <= partition::kMostItemsForQuickExact)) {
    const auto cost_of = [&](const partition::Members& batch) {
      return partition::Cost(batch.size() <= size ? 1 : HUGE_VAL, -matrix.sum_within(batch));
    };
    if (auto plan = partition::best_partition(matrix.orders, cost_of, run.stop()))
      return {std::move(*plan), true};
  }

  const double bound = greatest_total(matrix, size);
  Campaign campaign = partition::memetic_campaign(matrix.orders);
  campaign.objective = [&](const Score& score) { return problem.total_of(score); };
  campaign.bound = bound;
  campaign.meets_bound = [&](const Score& score) {
    return problem.total_of(score) >= bound * (1 - 1e-12);
  };
  campaign.founders = {best.genome};
  Processors processors = run.open(problem);
  run.evolve(processors,
             partition::GroupOperators(best.genome, partition::most_redrawn(matrix.orders)),
             campaign, best);
  confirm_score(best.score, score_one(*reference, best.genome));
  return {best.genome, campaign.meets_bound(best.score), bound};
}

}  // namespace fabevo::similarity
