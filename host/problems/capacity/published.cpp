#include "host/problems/capacity/published.hpp"

#include <algorithm>

#include "host/ga/bit_operators.hpp"

namespace fabevo::capacity {

PublishedOperators::PublishedOperators(const Data& data) : products_(data.products) {
  for (u32 product = 0; product < data.products; ++product) {
    if (data.gene[product].step > 0) changeable_.push_back(product);
  }
}

void PublishedOperators::create(std::span<Word> genome, const OperatorContext& context) const {
  std::ranges::fill(genome, 0);
  for (const u32 product : changeable_) genome[product] = context.random.below(1U << kBits);
}

void PublishedOperators::cross(std::span<Word> child, std::span<const Word> other,
                               const OperatorContext& context) const {
  if (changeable_.empty()) return;
  const u32 point = 1 + context.random.below(bits() - 1);
  const u32 cut = changeable_[point / kBits];
  child[cut] ^= (child[cut] ^ other[cut]) & (((1U << kBits) - 1) >> (point % kBits));
  std::ranges::copy(other.subspan(cut + 1), child.begin() + cut + 1);
}

void PublishedOperators::mutate(std::span<Word> child, double rate,
                                const OperatorContext& context) const {
  for_each_by_chance(bits(), rate, context.random,
                     [&](u32 bit) { child[changeable_[bit / kBits]] ^= 1U << (bit % kBits); });
}

GaParams published_params() {
  return {.population_size = 20,
          .crossover_rate = 0.85,
          .mutation_rate = 0.02,
          .parent_selection = ParentSelection::kRoulette,
          .replacement = Replacement::kRoulette,
          .max_generations = 100};
}

}  // namespace fabevo::capacity
