#include "host/problems/lattice/exact.hpp"

#include <algorithm>
#include <cmath>

#include "host/milp/safe_branch_and_bound.hpp"
#include "host/problems/lattice/formulation.hpp"
#include "kernels/problems/lattice/problem.hpp"

namespace fabevo::lattice {

std::optional<u128> solve_exactly(const Problem& problem, const Relaxation& relaxation,
                                  const ExactLimits& limits, const StopToken& stop,
                                  Individual& best) {
  const auto model =
      formulate(problem, Pruning{relaxation, cost_of(best.score)}, limits.columns, stop);
  if (!model) return stop.requested() ? std::optional<u128>(0) : std::nullopt;
  const Data data = problem.kernel_data();
  const auto offer = [&](std::span<const double> values) {
    Genome plan(data.genome_words());
    for (u32 view = 0; view < data.views; ++view) {
      if (values[view] != 0) set_bit(plan.data(), view);
    }
    best.take_if_better(plan, reference_evaluate(data, plan.data()).score);
  };
  const auto cutoff = [&] {
    const auto cost = static_cast<long double>(cost_of(best.score));
    return cost - std::max(1.0L, limits.resolution * cost);
  };
  const long double bound =
      milp::safe_branch_and_bound(*model, {offer, cutoff}, limits.simplex_iterations, stop);
  if (bound > cutoff()) return cost_of(best.score);
  return std::min(static_cast<u128>(std::ceil(std::max(bound, 0.0L))), cost_of(best.score) - 1);
}

}  // namespace fabevo::lattice
