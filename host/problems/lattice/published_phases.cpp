#include "host/problems/lattice/published_phases.hpp"

#include "host/problems/lattice/oracle_phases.hpp"
#include "host/problems/lattice/published.hpp"

namespace fabevo::lattice {
namespace {

// Whatever comes before the paper's method leaves it half of the time.
constexpr PhaseSpec kGreedyToCompare{"greedy", PhaseRole::kRequired, 0.5};
constexpr PhaseSpec kForwardGreedy{"forward greedy", PhaseRole::kRequired};
constexpr PhaseSpec kForwardGreedyPopulation{kForwardGreedy.name, PhaseRole::kRequired, 0.5};

/// Makes the initial population of `fgs-ga`. The plans are independent, so each thread makes its
/// own, on the CPU.
void add_forward_greedy_plans(GeneticOptimizer& optimizer, const Problem& problem,
                              const ForwardStart& start, const Search& search,
                              const StopToken& stop) {
  SolveContext& context = optimizer.context();
  const u32 count = context.population_for(search.evaluators, search.operators, search.params,
                                           optimizer.spec_for(search));
  std::vector<std::optional<Genome>> plans(count);
  context.pool().for_ranges(count, 1, [&](u32 begin, u32 end, u32 /*thread*/) {
    if (stop.requested()) return;
    ThreadPool alone(1);
    const auto oracle = cpu_oracle(problem, alone);
    for (u32 i = begin; i < end; ++i)
      plans[i] = forward_greedy(problem, start, *oracle, context.settings().seed, i, stop);
  });
  if (const auto& first = plans.front()) optimizer.offer(*first);
  for (auto& plan : plans) {
    if (plan) optimizer.add_initial_genome(std::move(*plan));
  }
}

}  // namespace

GreedyRun run_published(GeneticOptimizer& optimizer, PreparedModel& model, Method method,
                        const Tuning& tuning) {
  SolveContext& context = optimizer.context();
  const Problem& problem = model.problem();
  GreedyRun greedy;
  std::optional<ForwardStart> start;
  {
    OraclePhases phases(optimizer, problem, tuning);
    phases.run(kGreedyToCompare, [&](BenefitOracle& oracle, const StopToken& stop) {
      if (method != Method::kBgsGa) start.emplace(problem, oracle, stop);
      greedy = model.run_greedy(oracle, {}, 1, context.pool(), stop);
    });
    if (context.has_failed()) return greedy;
    if (start && method == Method::kFgs) {
      phases.run(kForwardGreedy, [&](BenefitOracle& oracle, const StopToken& stop) {
        const auto plan = forward_greedy(problem, *start, oracle, context.settings().seed, 0, stop);
        if (plan) optimizer.offer(*plan);
      });
      return greedy;
    }
  }

  const bool repairs = method == Method::kBgsGa;
  model.set_hints({}, 0);
  EvaluatorPool evaluators = context.make_evaluators(problem);
  const PublishedOperators operators(problem, repairs);
  const Search search{evaluators, operators, published_params(repairs)};
  if (start) {
    optimizer.phase(kForwardGreedyPopulation, [&](const Budget& budget) {
      add_forward_greedy_plans(optimizer, problem, *start, search, budget.stop);
    });
  }
  optimizer.evolve(kPublishedPhase, search);
  return greedy;
}

}  // namespace fabevo::lattice
