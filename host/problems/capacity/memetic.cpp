#include "host/problems/capacity/memetic.hpp"

#include <algorithm>

#include "host/ga/bit_operators.hpp"

namespace fabevo::capacity {

void MemeticOperators::create(std::span<Word> genome, const OperatorContext& context) const {
  Random& random = context.random;
  for (Word& level : genome) level = random.below(top_level_ + 1);
  if (merit_.empty() || random.chance(tuning_.uniform_share)) return;
  const double threshold = random.between(tuning_.min_threshold, tuning_.max_threshold);
  for (u32 product = 0; product < products_; ++product) {
    const double share = random.unit() + (tuning_.steepness * (merit_[product] - threshold));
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

GaParams memetic_params(const Data& data, const Tuning& tuning) {
  // The work of one feasibility test, in which a SIMD vector takes several sampled weeks at once.
  const double work = (data.machines + data.first_alternative[data.choices]) *
                      (1 + (static_cast<double>(data.weeks) / kWeekPadding));
  const u32 two_rounds = (2 * data.products) + 4;
  const InverseScale trials{tuning.trial_work, tuning.min_trials, two_rounds};
  return {.population_size = tuning.population.at(work),
          .crossover_rate = tuning.crossover_rate,
          .mutation_rate = std::min(tuning.mutated_products / data.products, 1.0),
          .min_distance = 1,
          .local_search_trials = trials.at(work),
          .restart_after = tuning.restart_after,
          .max_generations = tuning.generations.at(work),
          .max_stagnation = tuning.max_stagnation};
}

}  // namespace fabevo::capacity
