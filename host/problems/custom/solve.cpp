#include "host/problems/custom/solve.hpp"

#include "host/ga/integer_operators.hpp"
#include "host/ga/permutation_operators.hpp"
#include "host/solve/genetic_optimizer.hpp"
#include "kernels/problems/custom/mistakes.hpp"

namespace fabevo::custom {

std::unique_ptr<Operators> operators_for(const Problem& problem) {
  using Keeps = PermutationOperators::Keeps;
  if (problem.encoding != EncodingKind::kPermutation)
    return std::make_unique<IntegerOperators>(problem.widths);
  return std::make_unique<PermutationOperators>(
      problem.genes(), problem.move == MoveKind::kSwap ? Keeps::kPlaces : Keeps::kOrder);
}

GaParams memetic_params(const Problem& problem) {
  // Short chains give a good plan soon, and they double until they are long enough to anneal. A
  // trial with no delta costs several times as much, so those chains stay shorter.
  constexpr u32 kFirstTrialsPerGene = 64;
  constexpr u32 kDoublingsWithDelta = 4;
  constexpr u32 kDoublingsWithoutDelta = 2;
  constexpr u32 kGenesPerUnitOfDistance = 10;
  return {.population_size = 16,
          .mutation_rate = 1.0 / problem.genes(),
          .min_distance = divide_up(problem.genes(), kGenesPerUnitOfDistance),
          .local_search_trials = kFirstTrialsPerGene * problem.genes(),
          .trial_doublings = problem.has_delta ? kDoublingsWithDelta : kDoublingsWithoutDelta,
          .restart_after = 10,
          .max_generations = 10'000,
          .max_stagnation = 50};
}

EvaluatorFactory evaluators_for(const Model& model) {
  return [&model](const BackendOptions& options, ThreadPool& pool) {
    // Scores that back ends round differently must all come from one.
    const bool stays_on_cpu = !model.is_exact && options.backend == Backend::kAuto;
    return refusing_bad_costs(
        make_evaluator(model.problem, stays_on_cpu ? options.on(Backend::kCpu) : options, pool),
        model.problem);
  };
}

Genome solve(const Model& model, SolveContext& context, const std::optional<Genome>& start) {
  const Problem& problem = model.problem;
  context.require_population_fits(problem.genes());
  const auto operators = operators_for(problem);
  EvaluatorPool evaluators = context.make_evaluators(evaluators_for(model));
  const BackendOptions& backend = context.settings().backend;
  const StopToken& stop = context.stop();
  if (backend.backend == Backend::kCuda && stop.requested() && !stop.interrupted() && backend.warn)
    backend.warn("compiling the model for the GPU used up the time limit, so there was no search");
  GeneticOptimizer optimizer(context, problem, {.value = objective_of}, {stop, Effort::kHeuristic});

  // With a plan in hand, a search that is stopped at once still has a result.
  const Population sample = sample_population(*operators, 1);
  const Individual first =
      optimizer.scored(start.value_or(Genome(sample.genome(0).begin(), sample.genome(0).end())));
  require_good_cost(problem, first.score, first.genome.data());
  optimizer.offer(first);
  if (start) optimizer.add_initial_genome(*start);

  Search search{evaluators, *operators, memetic_params(problem)};
  if (const auto target = context.settings().target)
    search.spec.is_good_enough = [=](const Score& score) { return objective_of(score) <= *target; };
  optimizer.evolve(kMemeticPhase, search);
  context.begin_phase(kResultPhase);
  if (model.is_exact) optimizer.confirm();
  return optimizer.best().genome;
}

}  // namespace fabevo::custom
