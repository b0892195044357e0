#include "host/solve/genetic_optimizer.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace fabevo {

Criterion<Individual> GeneticOptimizer::of_individuals(const Criterion<Score>& criterion) {
  return {.sense = criterion.sense,
          .value =
              [value = criterion.value](const Individual& plan) {
                return plan.score.feasible() ? value(plan.score) : std::nullopt;
              },
          .meets_bound = [meets = criterion.meets_bound](
                             const Individual& plan,
                             double bound) { return meets && meets(plan.score, bound); },
          .attainable = criterion.attainable,
          .replaces = [](const Individual& a, const Individual& b) { return a.score < b.score; },
          .is_rounded = criterion.is_rounded,
          .scale = criterion.scale};
}

SearchSpec GeneticOptimizer::spec_for(const Search& search) const {
  SearchSpec spec = search.spec;
  spec.objective = [this](const Score& score) { return objective_of({{}, score}).value_or(NAN); };
  spec.bound = bound_in_user_units();
  spec.meets_bound = [this](const Score& score) { return would_be_optimal({{}, score}); };
  spec.initial_genomes = initial_genomes_;
  spec.stop = budget().stop;
  return spec;
}

EliteArchive GeneticOptimizer::evolve(const char* name, const Search& search) {
  return run(name, search, spec_for(search));
}

void GeneticOptimizer::warm_up(Search search, u32 max_stagnation) {
  // The proof needs most of the time.
  constexpr double kTimeShare = 0.2;
  search.params.max_stagnation =
      std::min(search.params.max_stagnation.value_or(kNone), max_stagnation);
  SearchSpec spec = spec_for(search);
  spec.stop = budget().stop.slice(kTimeShare);
  spec.warm_up = true;
  run("warm-up", search, spec);
}

EliteArchive GeneticOptimizer::run(const char* name, const Search& search, const SearchSpec& spec) {
  if (context().has_failed()) return {};
  context().begin_phase(name);
  Individual found = best();
  EliteArchive elites =
      context().evolve(search.evaluators, search.operators, search.params, spec, found);
  offer(std::move(found));
  return elites;
}

void GeneticOptimizer::confirm(const Scorer& reference) const {
  const Score& searched = best().score;
  const Score expected = (reference ? reference : by_reference_)(best().genome);
  if (searched == expected) return;
  throw Error(fmt::format(
      "the search scored its plan ({}, {}, {}), but the reference scores it ({}, {}, {}): this is "
      "a fault in fabevo or in the hardware",
      searched.violation, searched.primary, searched.secondary, expected.violation,
      expected.primary, expected.secondary));
}

BoundedPlan<Genome> GeneticOptimizer::finish(const Scorer& reference) const {
  BoundedPlan<Individual> result = Optimizer::finish();
  confirm(reference);
  return {std::move(result.plan.genome), result.optimal, result.bound};
}

}  // namespace fabevo
