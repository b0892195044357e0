#include "host/problems/partition/memetic.hpp"

#include "host/problems/partition/labels.hpp"

namespace fabevo::partition {

void GroupOperators::create(std::span<Word> genome, const Breeding& breeding) const {
  Random& random = breeding.random;
  std::ranges::copy(model_, genome.begin());
  for (u32 left = random.below(most_redrawn_ + 1); left > 0; --left) {
    const u32 item = random.below(genome_words());
    genome[item] = model_[random.below(genome_words())];
  }
  relabel(genome, breeding.scratch);
}

void GroupOperators::cross(std::span<Word> child, std::span<const Word> other,
                           const Breeding& breeding) const {
  const u32 salt = breeding.random.bits();
  const u32 share = breeding.random.bits() / 2;
  const u32 items = genome_words();
  for (u32 item = 0; item < items; ++item) {
    // Without a branch, which would be a guess each time.
    const Word taken = scramble(other[item] ^ salt) < share ? ~Word{0} : 0;
    child[item] ^= (child[item] ^ (items + other[item])) & taken;
  }
  relabel(child, breeding.scratch);
}

void GroupOperators::mutate(std::span<Word> child, double rate, const Breeding& breeding) const {
  Random& random = breeding.random;
  if (!random.chance(rate)) return;
  const Word chosen = child[random.below(genome_words())];
  const bool split = random.chance(0.5);
  for (Word& label : child) {
    if (label != chosen) continue;
    label =
        split ? chosen + (genome_words() * random.below(2)) : child[random.below(genome_words())];
  }
  relabel(child, breeding.scratch);
}

u32 most_redrawn(u32 items) {
  constexpr u32 kMost = 1000;
  return lesser(2 * items, kMost);
}

Campaign memetic_campaign(u32 items) {
  // Few items are best served by many short annealings, and more by a few long ones. Those start
  // short all the same, so that a good plan comes soon.
  const u32 first_sweeps = std::clamp(lesser(items / 8, 15'000 / items), 4U, 40U);
  const u32 most_sweeps = std::clamp(items * items / 140, first_sweeps, 5000U);
  const u32 doublings = items < 100 ? 0 : std::bit_width(most_sweeps / first_sweeps) - 1;
  return {.recipe = {.population = std::clamp(900 / items, 4U, 16U),
                     .crossover = 0.9,
                     .mutation = 0.3,
                     .min_distance = 1 + (items / 10),
                     .trials = first_sweeps * items,
                     .doublings = doublings,
                     .restart_after = 12},
          .usual_stop = after_generations(items < 100 ? 60 : std::clamp(1500 / items, 3U, 12U)),
          .objective = {}};
}

}  // namespace fabevo::partition
