#include "host/problems/lattice/wide_phases.hpp"

#include <algorithm>

#include "host/solve/checkpointed_phases.hpp"
#include "host/solve/wide_runner.hpp"
#include "kernels/problems/lattice/wide/method.hpp"

namespace fabevo::lattice {
namespace {

/// The wide phases lead from this many views on, if the budget holds this many of the largest.
constexpr u32 kMinViewsToLead = 1U << 15;
constexpr u32 kMinLargestViewsToLead = 128;

/// The steps of the first rounding.
constexpr double kRoundingSteps = 300;

/// Each rounding has this many times the steps of the one before. Slower ones are better on
/// average, but chance plays as large a part.
constexpr double kRoundingGrowth = 1.3;

/// No rounding is a plan until it has been annealed, so a long time limit does not go on more than
/// these.
constexpr std::size_t kMaxRoundings = 12;

/// Shared annealing has this share of the time that is left if it leads, or else the second.
constexpr double kLeadingShare = 0.97;
constexpr double kShare = 0.2;

/// Annealing gains little by more effort than this.
constexpr double kMaxEffort = 16;

}  // namespace

bool wide_phases_lead(const Problem& problem) {
  const Data data = problem.kernel_data();
  const u64 largest = *std::max_element(data.space, data.space + data.views);
  return data.views >= kMinViewsToLead && data.budget >= u128{largest} * kMinLargestViewsToLead;
}

std::optional<Roundings> round_relaxation(const Problem& problem, RelaxationSolver& solver,
                                          const Tuning& tuning, const SolveContext& context,
                                          const StopToken& stop) {
  Roundings made{solver.core_sources(), {}};
  if (!SharedAnnealing::takes(problem, made.core)) return std::nullopt;
  // A resumed run has yet to learn how much of its time is gone.
  const bool resumes =
      context.checkpoints() != nullptr && !context.checkpoints()->pending().empty();
  const bool repeats = stop.has_deadline() && wide_phases_lead(problem) && !resumes;
  double steps = kRoundingSteps * tuning.wide_effort;
  while (true) {
    const Stopwatch watch;
    made.plans.push_back(solver.round(static_cast<u32>(std::ceil(steps)), stop));
    const bool has_time = stop.seconds_left().value_or(0) > kRoundingGrowth * watch.seconds();
    if (!repeats || !has_time || stop.interrupted() || made.plans.size() == kMaxRoundings)
      return made;
    steps *= kRoundingGrowth;
  }
}

void anneal(GeneticOptimizer& optimizer, const Search& memetic, const PreparedModel& model,
            const Relaxation& relaxation, std::optional<Roundings> roundings,
            const Tuning& tuning) {
  constexpr const char* kName = "shared annealing";
  const bool leads = wide_phases_lead(model.problem());
  CheckpointedPhases(optimizer, memetic).run(leads ? kLeadingShare : kShare, [&] {
    if (!roundings || optimizer.is_over()) return;
    optimizer.context().begin_phase(kName);
    const std::size_t starts = roundings->plans.size();
    const auto method =
        std::make_shared<SharedAnnealing>(model.problem(), relaxation, roundings->core,
                                          model.required_plan(), std::move(roundings->plans));
    roundings.reset();
    WideRunner runner(optimizer,
                      {kName, wide_factory_for(method),
                       [&](const Genome& plan) { return optimizer.scored(plan); }, kMaxEffort});
    for (std::size_t left = starts; left > 0; --left)
      runner.run(tuning.wide_effort, 1 / static_cast<double>(left));
    if (leads) runner.use_remaining_time();
  });
  optimizer.add_initial_genome(optimizer.best().genome);
}

}  // namespace fabevo::lattice
