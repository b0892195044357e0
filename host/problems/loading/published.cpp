#include "host/problems/loading/published.hpp"
#include <algorithm>
#include "host/problems/loading/model.hpp"

namespace fabevo::loading {

void PublishedOperators::create(std::span<Word> genome, const Breeding& breeding) const {
  for (u32 part = 0; part < data_.parts; ++part) {
    genome[part] = (part << 1) | 1U;
    std::swap(genome[part], genome[breeding.random.below(part + 1)]);
    draw_machines(data_, part, genome, breeding.random);
  }
}

void PublishedOperators::cross(std::span<Word> child, std::span<const Word> other,
                               const Breeding& breeding) const {
  const u32 one = breeding.random.below(data_.parts);
  const u32 two = breeding.random.below(data_.parts);
  const u32 first = lesser(one, two);
  const u32 last = greater(one, two);
  for (u32 part = 0; part < data_.parts; ++part) breeding.scratch[other[part] >> 1] = part;
  u32 next = last - first + 1;
  for (const u32 part : breeding.scratch) {
    if (const u32 place = child[part] >> 1; place >= first && place <= last) {
      child[part] = (place - first) << 1;
    } else {
      child[part] = next++ << 1;
      draw_machines(data_, part, child, breeding.random);
    }
  }
}

void PublishedOperators::mutate(std::span<Word> child, double rate,
                                const Breeding& breeding) const {
  for (Word& word : child.first(data_.parts)) word |= 1U;
  if (!breeding.random.chance(rate)) return;
  const u32 one = breeding.random.below(data_.parts);
  const u32 two = breeding.random.below(data_.parts);
  std::swap(child[one], child[two]);
  for (const u32 part : {one, two}) draw_machines(data_, part, child, breeding.random);
}

Campaign published_campaign() {
  return {.recipe = {.population = 20,
                     .crossover = 0.7,
                     .mutation = 0.3,
                     .mating = Mating::kRoulette,
                     .survival = Survival::kOffspring,
                     .elites = 1,
                     .trials = 0},
          .usual_stop = after_generations(75),
          .objective = {}};
}

}  // namespace fabevo::loading
