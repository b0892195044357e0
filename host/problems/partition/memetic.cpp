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
    // Without a branch, which would be a guess each time.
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

u32 max_redrawn(u32 items) {
  constexpr u32 kMax = 1000;
  return std::min(2 * items, kMax);
}

GaParams memetic_params(u32 items) {
  // Few items are best served by many short annealings, and more by a few long ones. Those start
  // short all the same, so that a good plan comes soon.
  const u32 first_sweeps = std::clamp(std::min(items / 8, 15'000 / items), 4U, 40U);
  const u32 most_sweeps = std::clamp(items * items / 140, first_sweeps, 5000U);
  const u32 trial_doublings = items < 100 ? 0 : std::bit_width(most_sweeps / first_sweeps) - 1;
  return {.population_size = std::clamp(900 / items, 4U, 16U),
          .crossover_rate = 0.9,
          .mutation_rate = 0.3,
          .min_distance = 1 + (items / 10),
          .local_search_trials = first_sweeps * items,
          .trial_doublings = trial_doublings,
          .restart_after = 12,
          .max_generations = items < 100 ? 60 : std::clamp(1500 / items, 3U, 12U)};
}

}  // namespace fabevo::partition
