#include "host/ga/test_instance.hpp"

namespace fabevo {
namespace {

std::vector<u64> contents_of(const Population& population) {
  std::vector<u64> contents;
  for (u32 i = 0; i < population.size(); ++i) {
    const Score& score = population.score(i);
    contents.insert(contents.end(), {score.violation, score.high, score.low});
    contents.insert(contents.end(), population.genome(i).begin(), population.genome(i).end());
  }
  return contents;
}

}  // namespace

void add_checks(const std::string& name, const Specimen& specimen, u32 trials,
                std::vector<KernelCheck>& checks) {
  checks.push_back(
      {name + ": evaluate", [specimen](const BackendOptions& options, ThreadPool& pool) {
         Population population = specimen.population(33);
         specimen.open(options, pool)->evaluate(population, Stop());
         return contents_of(population);
       }});
  checks.push_back(
      {name + ": improve", [specimen, trials](const BackendOptions& options, ThreadPool& pool) {
         Population population = specimen.population(5);
         specimen.open(options, pool)->improve(population, {1, 0, trials}, Stop());
         return contents_of(population);
       }});
}

}  // namespace fabevo
