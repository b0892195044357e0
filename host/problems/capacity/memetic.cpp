#include "host/problems/capacity/memetic.hpp"

#include <algorithm>

#include "host/ga/bit_operators.hpp"

namespace fabevo::capacity {

void MemeticOperators::create(std::span<Word> genome, const OperatorContext& context) const {
  Random& random = context.random;
  for (Word& level : genome) level = random.below(top_level_ + 1);
  if (merit_.empty() || random.chance(0.2)) return;
  const double threshold = random.between(0.9, 1.4);
  for (u32 product = 0; product < products_; ++product) {
    constexpr double kSteepness = 8;
    const double share = random.unit() + (kSteepness * (merit_[product] - threshold));
    genome[product] = static_cast<Word>(std::clamp(share, 0.0, 1.0) * top_level_);
  }
}

void MemeticOperators::cross(std::span<Word> child, std::span<const Word> other,
                             const OperatorContext& context) const {
  const double share = context.random.between(-1, 1);
  for (u32 product = 0; product < products_; ++product) {
    const double own = child[product];
    child[product] = static_cast<Word>(
        std::clamp<double>(own + (share * (other[product] - own)), 0, top_level_));
  }
}

void MemeticOperators::mutate(std::span<Word> child, double rate,
                              const OperatorContext& context) const {
  for_each_by_chance(products_, rate, context.random,
                     [&](u32 product) { child[product] = context.random.below(2) * top_level_; });
}

GaParams memetic_params(const Data& data) {
  // The work of one test of whether a plan fits sets how many tests an individual can be given.
  const double work =
      (data.machines + data.first_alternative[data.choices]) * (1 + (data.weeks / 8.0));
  const auto afford = [work](double budget, u32 least, u32 most) {
    return static_cast<u32>(std::clamp<double>(budget / work, least, most));
  };
  return {.population_size = afford(1e5, 8, 32),
          .crossover_rate = 0.9,
          .mutation_rate = 0.2 / data.products,
          .min_distance = 1,
          .local_search_trials = afford(1e6, 6, (2 * data.products) + 4),
          .restart_after = 60,
          .max_generations = afford(2e5, 30, 200),
          .max_stagnation = 25};
}

}  // namespace fabevo::capacity
