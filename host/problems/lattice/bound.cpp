#include "host/problems/lattice/bound.hpp"
#include "host/solve/solve_context.hpp"
#include "host/support/inverse_scale.hpp"

namespace fabevo::lattice {

namespace {

/// The bound does not rise evenly, so one round without a gain does not show that it has converged.
constexpr u32 kMaxIdleRounds = 2;

/// Each round goes over every view, so without a time limit there are at most this many rounds over
/// their count.
constexpr u32 kRoundsTimesViews = 1U << 22;

/// Even the largest lattice gets this many rounds, since the first ones gain the most.
constexpr u32 kMinRounds = 6;

/// A subproblem is allowed this many times as long as the last one took.
constexpr double kSubproblemMargin = 1.25;

}  // namespace

Relaxation relax(RelaxationSolver& solver, u32 views, u128 cost, const Tuning& tuning,
                 const StopToken& stop, const std::optional<StopToken>& later_rounds) {
  const auto target = static_cast<double>(cost);
  const u32 rounds = stop.has_deadline()
                         ? tuning.rounds_max
                         : InverseScale{kRoundsTimesViews, kMinRounds, tuning.rounds_max}.at(views);
  double last = -HUGE_VAL;
  u32 idle_rounds = 0;
  for (u32 round = 0;; ++round) {
    const Stopwatch watch;
    const std::optional<double> bound = solver.solve_subproblem(stop);
    if (!bound || round == rounds || *bound > target - 1) break;
    idle_rounds =
        std::abs(*bound - last) < tuning.min_round_gain * (target - *bound) ? idle_rounds + 1 : 0;
    if (idle_rounds == kMaxIdleRounds) break;
    last = *bound;
    // Steps count only once a subproblem has followed them, so they leave it time.
    const double subproblem_seconds = kSubproblemMargin * watch.seconds();
    const StopToken& limit = round != 0 && later_rounds ? *later_rounds : stop;
    const auto left = limit.seconds_left();
    if (left && *left < 2 * subproblem_seconds) break;
    const StopToken stepping = left ? limit.within(*left - subproblem_seconds) : limit;
    // This is as quick as a subproblem, and to stop it would lose the arcs of the round before.
    if (!solver.begin_round(stop.without_deadline())) break;
    for (u32 step = 0; step < tuning.steps_per_round && !stepping.requested(); ++step)
      solver.step(stepping);
  }
  return solver.result();
}

u128 least_cost(const Problem& problem, const Relaxation& relaxation, ThreadPool& pool) {
  const Data data = problem.kernel_data();
  if (relaxation.least_cost() != 0 || data.grid.tiles == 0 || data.update_weight != 0)
    return relaxation.least_cost();
  Genome all(data.genome_words());
  for (u32 view = 0; view < data.views; ++view) set_bit(all.data(), view);
  return cost_of(score_one(*cpu_evaluator(problem, pool), all));
}

}  // namespace fabevo::lattice
