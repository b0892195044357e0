#include "host/problems/partition/memetic.hpp"

#include <algorithm>

#include "host/problems/partition/labels.hpp"

namespace fabevo::partition {

void GroupOperators::create(std::span<Word> genome, const OperatorContext& context) const {
  Random& random = context.random;
  std::ranges::copy(model_, genome.begin());
  for (u32 left = random.below(max_redrawn_ + 1); left > 0; --left) {
    const u32 item = random.below(genome_words());
    genome[item] = model_[random.below(genome_words())];
  }
  relabel(genome, context.scratch);
}

void GroupOperators::cross(std::span<Word> child, std::span<const Word> other,
                           const OperatorContext& context) const {
  const u32 salt = context.random.bits();
  const u32 share = context.random.bits() / 2;
  const u32 items = genome_words();
  for (u32 item = 0; item < items; ++item) {
    // Branchless: the condition is unpredictable.
    const Word taken = hash32(other[item] ^ salt) < share ? ~Word{0} : 0;
    child[item] ^= (child[item] ^ (items + other[item])) & taken;
  }
  relabel(child, context.scratch);
}

void GroupOperators::mutate(std::span<Word> child, double rate,
                            const OperatorContext& context) const {
  Random& random = context.random;
  if (!random.chance(rate)) return;
  const Word chosen = child[random.below(genome_words())];
  const bool split = random.chance(0.5);
  for (Word& label : child) {
    if (label != chosen) continue;
    label =
        split ? chosen + (genome_words() * random.below(2)) : child[random.below(genome_words())];
  }
  relabel(child, context.scratch);
}

u32 max_redrawn(u32 items, const GaTuning& tuning) {
  return std::min(2 * items, tuning.max_redrawn);
}

GaParams memetic_params(u32 items, const GaTuning& tuning) {
  const u32 first_sweeps =
      std::min(std::clamp(items / tuning.items_per_first_sweep, tuning.first_sweeps.min,
                          tuning.first_sweeps.at(items)),
               tuning.max_sweeps);
  const u32 last_sweeps =
      std::clamp(items * items / tuning.pairs_per_sweep, first_sweeps, tuning.max_sweeps);
  const bool few = items < tuning.few_items;
  return {
      .population_size = tuning.population.at(items),
      .crossover_rate = tuning.crossover_rate,
      .mutation_rate = tuning.mutation_rate,
      .min_distance = 1 + (items / tuning.items_per_distance),
      .local_search_trials = first_sweeps * items,
      .trial_doublings = few ? 0 : static_cast<u32>(std::bit_width(last_sweeps / first_sweeps)) - 1,
      .restart_after = tuning.restart_after,
      .max_generations = few ? tuning.few_items_generations : tuning.generations.at(items)};
}

}  // namespace fabevo::partition
