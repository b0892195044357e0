#include "host/problems/loading/published.hpp"

#include <algorithm>

#include "host/problems/loading/model.hpp"

namespace fabevo::loading {

void PublishedOperators::create(std::span<Word> genome, const OperatorContext& context) const {
  for (u32 part = 0; part < data_.parts; ++part) {
    genome[part] = (part << 1) | 1U;
    std::swap(genome[part], genome[context.random.below(part + 1)]);
    draw_machines(data_, part, genome, context.random);
  }
}

void PublishedOperators::cross(std::span<Word> child, std::span<const Word> other,
                               const OperatorContext& context) const {
  const u32 one = context.random.below(data_.parts);
  const u32 two = context.random.below(data_.parts);
  const u32 first = std::min(one, two);
  const u32 last = std::max(one, two);
  for (u32 part = 0; part < data_.parts; ++part) context.scratch[other[part] >> 1] = part;
  u32 next = last - first + 1;
  for (const u32 part : context.scratch) {
    if (const u32 place = child[part] >> 1; place >= first && place <= last) {
      child[part] = (place - first) << 1;
    } else {
      child[part] = next++ << 1;
      draw_machines(data_, part, child, context.random);
    }
  }
}

void PublishedOperators::mutate(std::span<Word> child, double rate,
                                const OperatorContext& context) const {
  for (Word& word : child.first(data_.parts)) word |= 1U;
  if (!context.random.chance(rate)) return;
  const u32 one = context.random.below(data_.parts);
  const u32 two = context.random.below(data_.parts);
  std::swap(child[one], child[two]);
  for (const u32 part : {one, two}) draw_machines(data_, part, child, context.random);
}

GaParams published_params() {
  return {.population_size = 20,
          .crossover_rate = 0.7,
          .mutation_rate = 0.3,
          .parent_selection = ParentSelection::kRoulette,
          .replacement = Replacement::kGenerational,
          .elites = 1,
          .local_search_trials = 0,
          .max_generations = 75};
}

}  // namespace fabevo::loading
