#include "host/problems/capacity/published.hpp"
#include <algorithm>
#include "host/ga/bit_operators.hpp"

namespace fabevo::capacity {

PublishedOperators::PublishedOperators(const Data& data) : products_(data.products) {
  for (u32 product = 0; product < data.products; ++product) {
    if (data.gene[product].step > 0) changeable_.push_back(product);
  }
}

void PublishedOperators::create(std::span<Word> genome, const Breeding& breeding) const {
  std::ranges::fill(genome, 0);
  for (const u32 product : changeable_) genome[product] = breeding.random.below(1U << kBits);
}

void PublishedOperators::cross(std::span<Word> child, std::span<const Word> other,
                               const Breeding& breeding) const {
  if (changeable_.empty()) return;
  const u32 point = 1 + breeding.random.below(bits() - 1);
  const u32 cut = changeable_[point / kBits];
  child[cut] ^= (child[cut] ^ other[cut]) & (((1U << kBits) - 1) >> (point % kBits));
  std::ranges::copy(other.subspan(cut + 1), child.begin() + cut + 1);
}

void PublishedOperators::mutate(std::span<Word> child, double rate,
                                const Breeding& breeding) const {
  for_each_by_chance(bits(), rate, breeding.random,
                     [&](u32 bit) { child[changeable_[bit / kBits]] ^= 1U << (bit % kBits); });
}

Campaign published_campaign() {
  return {.recipe = {.population = 20,
                     .crossover = 0.85,
                     .mutation = 0.02,
                     .mating = Mating::kRoulette,
                     .survival = Survival::kRoulette},
          .usual_stop = after_generations(100),
          .objective = {}};
}

}  // namespace fabevo::capacity
