#include <cmath>

#include "host/problems/grouping/published.hpp"
#include "kernels/common/team.hpp"

namespace fabevo::grouping {

std::vector<u32> correlation_numbering(const partition::Items& items) {
  std::vector<double> norm(items.count);
  for (u32 a = 0; a < items.count; ++a)
    norm[a] = std::sqrt(std::max(static_cast<double>(items.pair_of(a, a)), 1.0));
  std::vector<bool> numbered(items.count);
  const auto partner_of = [&](u32 a) {
    Choice best;
    for (u32 b = 0; b < items.count; ++b) {
      if (b != a && !numbered[b])
        best.offer(static_cast<double>(items.pair_of(a, b)) / (norm[a] * norm[b]), b);
    }
    return best;
  };
  std::vector<Choice> partner(items.count);
  for (u32 a = 0; a < items.count; ++a) partner[a] = partner_of(a);

  std::vector<u32> order(items.count);
  for (u32 pairs = 0, front = 0, back = items.count; front < back;) {
    Choice next;
    for (u32 a = 0; a < items.count; ++a) {
      if (!numbered[a]) next.offer(partner[a].value, a);
    }
    const u32 other = partner[next.index].index;
    if (other != kNone && numbered[other]) {
      partner[next.index] = partner_of(next.index);
      continue;
    }
    for (const u32 product : {next.index, other}) {
      if (product == kNone) continue;
      numbered[product] = true;
      order[pairs % 2 == 0 ? front++ : --back] = product;
    }
    ++pairs;
  }
  return order;
}

void MatrixOperators::relabel(std::span<Word> genome, std::span<u32> scratch) const {
  for (std::size_t place = order_.size(); place-- > 0;)
    scratch[genome[order_[place]]] = order_[place];
  for (Word& label : genome) label = scratch[label];
}

void MatrixOperators::create(std::span<Word> genome, const Breeding& breeding) const {
  const u32 groups = 1 + breeding.random.below(genome_words());
  for (Word& label : genome) label = breeding.random.below(groups);
  relabel(genome, breeding.scratch);
}

void MatrixOperators::cross(std::span<Word> child, std::span<const Word> other,
                            const Breeding& breeding) const {
  const u32 one = breeding.random.below(genome_words() + 1);
  const u32 two = breeding.random.below(genome_words() + 1);
  for (u32 place = lesser(one, two); place < greater(one, two); ++place)
    child[order_[place]] = other[order_[place]];
  relabel(child, breeding.scratch);
}

void MatrixOperators::mutate(std::span<Word> child, double rate, const Breeding& breeding) const {
  Random& random = breeding.random;
  if (!random.chance(rate)) return;
  for (u32 left = 1 + random.below(3); left > 0; --left) {
    const u32 product = random.below(genome_words());
    child[product] = random.below(genome_words());
  }
  relabel(child, breeding.scratch);
}

Campaign matrix_campaign() {
  return {
      .recipe = {.population = 4, .crossover = 0.9, .mutation = 0.2, .mating = Mating::kRoulette},
      .usual_stop = after_generations(10'000),
      .objective = {}};
}

}  // namespace fabevo::grouping
