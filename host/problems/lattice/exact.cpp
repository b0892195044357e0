#include "host/problems/lattice/exact.hpp"

#include <algorithm>
#include <cmath>

#include "host/milp/solver.hpp"
#include "host/problems/lattice/formulation.hpp"
#include "kernels/problems/lattice/problem.hpp"

namespace fabevo::lattice {

std::optional<u128> solve_exactly(const Problem& problem, const Relaxation& relaxation,
                                  const ExactLimits& limits, const StopToken& stop,
                                  Individual& best) {
  auto model = formulate(problem, Pruning{relaxation, cost_of(best.score)}, limits.columns, stop);
  if (!model) return stop.requested() ? std::optional<u128>(0) : std::nullopt;
  const Data data = problem.kernel_data();
  while (true) {
    const milp::Solution solution = milp::solve_integer(
        *model, {static_cast<double>(cost_of(best.score)), 1, limits.simplex_iterations}, stop);
    if (!solution.values.empty()) {
      Genome plan(data.genome_words());
      std::vector<milp::Term> chosen;
      for (u32 view = 0; view < data.views; ++view) {
        if (solution.values[view] < 0.5) continue;
        set_bit(plan.data(), view);
        chosen.push_back({static_cast<int>(view), 1});
      }
      const Score score = reference_evaluate(data, plan.data()).score;
      if (!score.feasible()) {
        // The solver's tolerance has let a few rows too many through: forbid that set, and go
        // again.
        model->add_row(-milp::kInfinity, static_cast<double>(chosen.size()) - 1, chosen);
        continue;
      }
      best.take_if_better(plan, score);
    }
    if (solution.finished) return cost_of(best.score);
    constexpr double kSolverError = 1e-9;
    const double bound = std::max(solution.bound * (1 - kSolverError), 0.0);
    return std::min(static_cast<u128>(bound), cost_of(best.score));
  }
}

}  // namespace fabevo::lattice
