#include "host/ga/test_instance.hpp"

namespace fabevo {
namespace {

/// Every check of a search does more work than this. Scoring is paused at every step.
constexpr u32 kSearchWorkPerPause = 1024;

std::vector<u64> contents_of(const Population& population) {
  std::vector<u64> contents;
  for (u32 i = 0; i < population.size(); ++i) {
    const Score& score = population.score(i);
    contents.insert(contents.end(), {score.violation, score.primary, score.secondary});
    contents.insert(contents.end(), population.genome(i).begin(), population.genome(i).end());
  }
  return contents;
}

}  // namespace

void add_checks(const std::string& name, const TestInstance& instance, u32 trials,
                std::vector<KernelCheck>& checks, u32 individuals) {
  checks.push_back({name + ": evaluate",
                    [instance, individuals](const BackendOptions& options, ThreadPool& pool) {
                      Population population = instance.population(std::max(individuals, 33U));
                      instance.make_evaluator(options, pool)->evaluate(population, StopToken());
                      return contents_of(population);
                    },
                    1});
  checks.push_back(
      {name + ": improve",
       [instance, trials, individuals](const BackendOptions& options, ThreadPool& pool) {
         Population population = instance.population(individuals);
         instance.make_evaluator(options, pool)->improve(population, {1, 0, trials}, StopToken());
         return contents_of(population);
       },
       kSearchWorkPerPause});
}

void add_check(const std::string& name, const PricingSample& sample, u32 steps,
               std::vector<KernelCheck>& checks) {
  checks.push_back(
      {name + ": price",
       [sample, steps](const BackendOptions& options, ThreadPool& pool) {
         Population chains = sample.chains;
         sample.make_evaluator(options, pool)->improve(chains, {1, 0, steps}, StopToken());
         return contents_of(chains);
       },
       kSearchWorkPerPause});
}

std::vector<Genome> WideSample::plans(const BackendOptions& options, ThreadPool& pool,
                                      u32 rounds_per_batch) const {
  const std::unique_ptr<WideSearch> search = make_search(run, options, pool);
  const u32 rounds = search->schedule().rounds;
  std::vector<Genome> all;
  for (u32 first = 0; first < rounds; first += rounds_per_batch) {
    const u32 end = std::min(first + rounds_per_batch, rounds);
    for (Genome& plan : search->advance({first, end - first, static_cast<double>(first) / rounds,
                                         static_cast<double>(end) / rounds}))
      all.push_back(std::move(plan));
  }
  return all;
}

void add_check(const std::string& name, const WideSample& sample,
               std::vector<KernelCheck>& checks) {
  checks.push_back(
      {name + ": " + sample.name, [sample](const BackendOptions& options, ThreadPool& pool) {
         std::vector<u64> contents;
         for (const Genome& plan : sample.plans(options, pool, 2))
           contents.insert(contents.end(), plan.begin(), plan.end());
         return contents;
       }});
}

}  // namespace fabevo
