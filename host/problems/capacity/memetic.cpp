#include "host/problems/capacity/memetic.hpp"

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

void MemeticOperators::create(std::span<Word> genome, const Breeding& breeding) const {
  Random& random = breeding.random;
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
                             const Breeding& breeding) const {
  const double share = breeding.random.between(-1, 1);
  for (u32 product = 0; product < products_; ++product) {
    const double own = child[product];
    child[product] = static_cast<Word>(
        std::clamp<double>(own + (share * (other[product] - own)), 0, top_level_));
  }
}

void MemeticOperators::mutate(std::span<Word> child, double rate, const Breeding& breeding) const {
  for_each_by_chance(products_, rate, breeding.random,
                     [&](u32 product) { child[product] = breeding.random.below(2) * top_level_; });
}

Campaign memetic_campaign(const Data& data) {
  // The work of one test of whether a plan fits sets how many tests an individual can be given.
  const double work = (data.machines + data.first_way[data.choices]) * (1 + (data.weeks / 8.0));
  const auto afford = [work](double budget, u32 least, u32 most) {
    return static_cast<u32>(std::clamp<double>(budget / work, least, most));
  };
  return {.recipe = {.population = afford(1e5, 8, 32),
                     .crossover = 0.9,
                     .mutation = 0.2 / data.products,
                     .min_distance = 1,
                     .trials = afford(1e6, 6, (2 * data.products) + 4),
                     .restart_after = 60},
          .usual_stop = any_of({after_stagnation(25), after_generations(afford(2e5, 30, 200))}),
          .objective = {}};
}

}  // namespace fabevo::capacity
