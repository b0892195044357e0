// Individuals per second, in real time, with every transfer included.
#include <benchmark/benchmark.h>

#include "host/capacity/generate.hpp"
#include "host/engine/evolution.hpp"
#include "host/grouping/generate.hpp"
#include "host/lattice/specimen.hpp"
#include "host/loading/generate.hpp"

namespace fabevo::bench {
namespace {

constexpr u32 kPopulation = 1024;
constexpr u32 kReferencePopulation = 16;
constexpr u32 kGenerations = 20;

struct Place {
  const char* name;
  Backend backend;
  u32 threads;
};

void time_evaluate(benchmark::State& state, const Specimen& subject, const Place& place) {
  Population population =
      subject.population(place.backend == Backend::kReference ? kReferencePopulation : kPopulation);
  ThreadPool pool(place.threads);
  const auto evaluator = subject.open({place.backend, 0, {}}, pool);
  evaluator->evaluate(population, Stop());
  while (state.KeepRunning()) evaluator->evaluate(population, Stop());
  state.SetItemsProcessed(state.iterations() * population.size());
}

/// A plain genetic algorithm. Making the first generation is not timed.
void time_search(benchmark::State& state, const Specimen& subject, const Place& place) {
  const Recipe recipe{.population = kPopulation, .crossover = 0.9, .mutation = 1.0 / subject.genes};
  ThreadPool pool(place.threads);
  const auto evaluator = subject.open({place.backend, 0, {}}, pool);
  while (state.KeepRunning()) {
    state.PauseTiming();
    Evolution evolution(*subject.operators, recipe, *evaluator, pool, 1);
    evolution.step(Stop());
    state.ResumeTiming();
    for (u32 generation = 0; generation < kGenerations; ++generation) evolution.step(Stop());
  }
  state.SetItemsProcessed(state.iterations() * kGenerations * kPopulation);
}

void add(const std::string& name, const Specimen& subject) {
  std::vector<Place> places{
      {"reference", Backend::kReference, 1}, {"cpu1", Backend::kCpu, 1}, {"cpu", Backend::kCpu, 0}};
  if (!cuda::find_devices().devices.empty()) places.push_back({"cuda", Backend::kCuda, 0});
  for (const Place& place : places) {
    const auto enter = [&](const std::string& kind, auto time) {
      benchmark::RegisterBenchmark((kind + "/" + name + "/" + place.name).c_str(),
                                   [=](benchmark::State& state) { time(state, subject, place); })
          ->UseRealTime();
    };
    enter("evaluate", time_evaluate);
    if (place.backend != Backend::kReference) enter("search", time_search);
  }
}

}  // namespace
}  // namespace fabevo::bench

int main(int argc, char** argv) {
  using namespace fabevo;
  using bench::add;
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  add("lattice4096", lattice::specimen({.dimensions = 12}));
  add("lattice65536", lattice::specimen({.dimensions = 16}));
  add("grouping60", grouping::specimen({}));
  add("grouping1000", grouping::specimen({.products = 1000}));
  add("loading200", loading::specimen({}));
  add("capacity60", capacity::specimen({}));
  benchmark::RunSpecifiedBenchmarks();
  benchmark::Shutdown();
}
