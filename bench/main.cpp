// Individuals per second, in real time, with every transfer included.
#include <benchmark/benchmark.h>

#include <cmath>

#include "bench/baselines.hpp"
#include "bench/pagmo.hpp"
#include "host/solve/solve_context.hpp"
#include "kernels/backends/cpu/instruction_sets.hpp"

namespace fabevo::bench {
namespace {

constexpr u32 kPopulation = 1024;
constexpr u32 kGenerations = 20;

void time_evaluate(benchmark::State& state, const Subject& subject, const Processor& processor) {
  constexpr u32 kManyGenes = 4096;
  const bool slow = processor.backend == Backend::kReference && subject.instance.size >= kManyGenes;
  Population population = subject.instance.population(slow ? 16 : kPopulation);
  ThreadPool pool(processor.threads);
  const auto evaluator = subject.instance.make_evaluator({processor.backend, 0, {}}, pool);
  evaluator->evaluate(population, StopToken());
  while (state.KeepRunning()) evaluator->evaluate(population, StopToken());
  state.SetItemsProcessed(state.iterations() * population.size());
}

void time_baseline(benchmark::State& state, const Subject& subject, const Baseline& baseline) {
  Population population = subject.instance.population(kPopulation);
  ThreadPool pool(1);
  subject.instance.make_evaluator({Backend::kCpu, 0, {}}, pool)->evaluate(population, StopToken());
  for (u32 i = 0; i < kPopulation; ++i) {
    const double ratio =
        baseline(population.genome(i).data()) / subject.instance.objective(population.score(i));
    if (!(std::abs(ratio - 1) < 1e-6))
      return state.SkipWithError("the baseline disagrees with the cpu back end");
  }
  while (state.KeepRunning()) {
    for (u32 i = 0; i < kPopulation; ++i)
      benchmark::DoNotOptimize(baseline(population.genome(i).data()));
  }
  state.SetItemsProcessed(state.iterations() * kPopulation);
}

/// A plain genetic algorithm, in the program's own loop. Making the first generation is not timed.
void time_search(benchmark::State& state, const Subject& subject, const Processor& processor) {
  const GaParams params{.population_size = kPopulation,
                        .crossover_rate = 0.9,
                        .mutation_rate = 1.0 / subject.instance.size,
                        .max_generations = kGenerations};
  ThreadPool pool(processor.threads);
  EvaluatorPool evaluators(subject.instance.make_evaluator({processor.backend, 0, {}}, pool));
  Settings settings;
  settings.on_progress = [&](const Progress& progress) {
    if (progress.generation == 0) state.ResumeTiming();
  };
  while (state.KeepRunning()) {
    state.PauseTiming();
    Individual best;
    SolveContext(settings, pool, StopToken())
        .evolve(evaluators, *subject.instance.operators, params, {subject.instance.objective},
                best);
  }
  state.SetItemsProcessed(state.iterations() * kGenerations * kPopulation);
}

void time_pagmo(benchmark::State& state, const Subject& subject) {
  // pagmo takes 8 bytes for a gene, and seconds for a generation of the largest.
  const u32 generations = subject.instance.size > 4096 ? 1 : kGenerations;
  while (state.KeepRunning()) {
    state.PauseTiming();
    PagmoSearch search(subject, kPopulation, 1);
    state.ResumeTiming();
    search.evolve(generations);
  }
  state.SetItemsProcessed(state.iterations() * generations * kPopulation);
}

void add(const Subject& subject, const Baseline& baseline) {
  const auto enter = [&](const std::string& kind, const std::string& where, auto time,
                         const auto&... arguments) {
    benchmark::RegisterBenchmark(
        (kind + "/" + subject.name + "/" + where).c_str(),
        [=](benchmark::State& state) { time(state, subject, arguments...); })
        ->UseRealTime();
  };
  const auto on_avx2 = [](auto time) {
    return [time](benchmark::State& state, const Subject& same) {
      const cpu::InstructionSetScope scope("AVX2");
      time(state, same, processors().front());
    };
  };
  const std::vector<std::string> sets = cpu::instruction_sets();
  const bool has_avx2 = std::ranges::find(sets, "AVX2") != sets.end();

  enter("evaluate", "reference", time_evaluate, Processor{"", Backend::kReference, 1});
  if (baseline) enter("evaluate", "plain", time_baseline, baseline);
  if (has_avx2) enter("evaluate", "avx2", on_avx2(time_evaluate));
  for (const Processor& processor : processors())
    enter("evaluate", processor.name, time_evaluate, processor);
  enter("search", "pagmo", time_pagmo);
  if (has_avx2) enter("search", "avx2", on_avx2(time_search));
  for (const Processor& processor : processors())
    enter("search", processor.name, time_search, processor);
}

}  // namespace
}  // namespace fabevo::bench

int main(int argc, char** argv) {
  using namespace fabevo::bench;
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  for (const fabevo::ProblemSpec& problem : fabevo::problem_specs()) {
    for (const fabevo::BenchmarkSize& each : problem.kernels.benchmarks)
      add({problem, each.size}, baseline_for(problem.name, each.size));
  }
  benchmark::RunSpecifiedBenchmarks();
  benchmark::Shutdown();
}
