// Runs the engine on a problem that fabevo does not know: how many tools of each type to buy, so
// that the slowest type is as fast as the budget allows.
#include <algorithm>
#include <array>
#include <fabevo/fabevo.hpp>
#include <iostream>
#include <limits>

namespace {

struct ToolType {
  double price;
  double wafers_per_week;
};

constexpr std::array<ToolType, 4> kTypes{{{9, 400}, {3, 150}, {2, 300}, {5, 600}}};
constexpr double kBudget = 138;

fabevo::Fitness fitness_of(std::span<const std::int64_t> tools) {
  double cost = 0;
  double output = std::numeric_limits<double>::max();
  for (std::size_t type = 0; type < kTypes.size(); ++type) {
    cost += static_cast<double>(tools[type]) * kTypes[type].price;
    output = std::min(output, static_cast<double>(tools[type]) * kTypes[type].wafers_per_week);
  }
  return {.objective = -output, .violation = std::max(0.0, cost - kBudget)};
}

/// A whole generation comes at once, so this is the place for threads or a kernel of your own.
void score(std::span<const std::int64_t> genomes, std::span<fabevo::Fitness> fitness) {
  for (std::size_t i = 0; i < fitness.size(); ++i)
    fitness[i] = fitness_of(genomes.subspan(i * kTypes.size(), kTypes.size()));
}

}  // namespace

int main() try {
  const std::vector<fabevo::GeneRange> genes(kTypes.size(), {.lowest = 1, .highest = 40});
  const fabevo::BestFound best = fabevo::minimize(genes, score, {{"islands", 4}});

  std::cout << -best.fitness.objective << " wafers a week from";
  for (const std::int64_t tools : best.genome) std::cout << ' ' << tools;
  std::cout << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
