#include "fabevo/minimize.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "host/ga/integer_operators.hpp"
#include "src/api/parameters.hpp"
#include "src/app/settings.hpp"

namespace fabevo {
namespace {

double objective_of(const Score& score) { return signed_from_ordered(score.primary); }

std::vector<Word> widths_of(std::span<const GeneRange> genes) {
  if (genes.empty()) throw InputError("a genome needs at least one gene");
  std::vector<Word> widths;
  for (const GeneRange& gene : genes) {
    const u64 width = static_cast<u64>(gene.highest) - static_cast<u64>(gene.lowest);
    if (gene.highest < gene.lowest || width > ~Word{0}) {
      throw InputError(fmt::format("gene {}: expected from 1 to 2^32 values, found {} to {}",
                                   widths.size(), gene.lowest, gene.highest));
    }
    widths.push_back(static_cast<Word>(width));
  }
  return widths;
}

void append_values(std::span<const GeneRange> genes, std::span<const Word> genome,
                   std::vector<i64>& values) {
  for (std::size_t g = 0; g < genes.size(); ++g) values.push_back(genes[g].lowest + genome[g]);
}

class CallersEvaluator final : public Evaluator {
 public:
  CallersEvaluator(std::span<const GeneRange> genes, const BatchObjective& objective)
      : genes_(genes), objective_(objective) {}

  void evaluate(Population& population, const StopToken& /*stop*/) override {
    values_.clear();
    for (u32 i = 0; i < population.size(); ++i)
      append_values(genes_, population.genome(i), values_);
    fitness_.assign(population.size(), {});
    objective_(values_, fitness_);
    for (u32 i = 0; i < population.size(); ++i) {
      const auto [objective, violation] = fitness_[i];
      if (std::isnan(objective) || std::isnan(violation))
        throw InputError(fmt::format("the fitness of genome {} is not a number", i));
      population.score(i) = {to_ordered(std::max(violation, 0.0)), signed_to_ordered(objective), 0};
    }
  }

  void improve(Population& population, const LocalSearchParams& /*params*/,
               const StopToken& stop) override {
    evaluate(population, stop);
  }

  [[nodiscard]] std::string_view backend() const override { return "cpu"; }

 private:
  std::span<const GeneRange> genes_;
  const BatchObjective& objective_;
  std::vector<i64> values_;
  std::vector<Fitness> fitness_;
};

}  // namespace

BestFound minimize(std::span<const GeneRange> genes, const BatchObjective& objective,
                   const Parameters& parameters, const Callbacks& callbacks) {
  const Options options =
      to_options(parameters, "minimize", joined({engine_options(), {{"threads", "N", ""}}}));
  const IntegerOperators operators(widths_of(genes));
  Settings settings = read_settings(options, Communicator());
  settings.on_progress = callbacks.on_progress;
  ThreadPool pool(read_threads(options));
  SolveContext context(settings, pool, read_time_limit(options, callbacks.interrupt));
  context.require_population_fits(operators.genome_words());

  const GaParams params{.population_size = 64,
                        .crossover_rate = 0.9,
                        .mutation_rate = 1.0 / operators.genome_words(),
                        .min_distance = 1,
                        .restart_after = 100,
                        .max_generations = 100'000,
                        .max_stagnation = 300};
  EvaluatorPool evaluators(std::make_unique<CallersEvaluator>(genes, objective));
  Individual best;
  context.begin_phase("genetic algorithm");
  context.evolve(evaluators, operators, params, {objective_of}, best);
  if (!context.stats().failure.empty()) throw BackendError(context.stats().failure);
  if (best.genome.empty()) throw Interrupted("stopped before any genome was scored");

  BestFound found{{},
                  {objective_of(best.score), from_ordered(best.score.violation)},
                  context.stats().generations,
                  context.stats().evaluations};
  append_values(genes, best.genome, found.genome);
  return found;
}

}  // namespace fabevo
