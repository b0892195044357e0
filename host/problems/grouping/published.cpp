#include <algorithm>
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
    ArgMin best;
    for (u32 b = 0; b < items.count; ++b) {
      if (b != a && !numbered[b])
        best.update(static_cast<double>(items.pair_of(a, b)) / (norm[a] * norm[b]), b);
    }
    return best;
  };
  std::vector<ArgMin> partner(items.count);
  for (u32 a = 0; a < items.count; ++a) partner[a] = partner_of(a);

  std::vector<u32> order(items.count);
  for (u32 pairs = 0, front = 0, back = items.count; front < back;) {
    ArgMin next;
    for (u32 a = 0; a < items.count; ++a) {
      if (!numbered[a]) next.update(partner[a].value, a);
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
  constraints_.enforce(genome);
  for (std::size_t place = order_.size(); place-- > 0;)
    scratch[genome[order_[place]]] = order_[place];
  for (Word& label : genome) label = scratch[label];
}

void MatrixOperators::create(std::span<Word> genome, const OperatorContext& context) const {
  const u32 groups = 1 + context.random.below(genome_words());
  for (Word& label : genome) label = context.random.below(groups);
  relabel(genome, context.scratch);
}

void MatrixOperators::cross(std::span<Word> child, std::span<const Word> other,
                            const OperatorContext& context) const {
  const u32 one = context.random.below(genome_words() + 1);
  const u32 two = context.random.below(genome_words() + 1);
  for (u32 place = std::min(one, two); place < std::max(one, two); ++place)
    child[order_[place]] = other[order_[place]];
  relabel(child, context.scratch);
}

void MatrixOperators::mutate(std::span<Word> child, double rate,
                             const OperatorContext& context) const {
  Random& random = context.random;
  if (!random.chance(rate)) return;
  for (u32 left = 1 + random.below(3); left > 0; --left) {
    const u32 product = random.below(genome_words());
    child[product] = random.below(genome_words());
  }
  relabel(child, context.scratch);
}

GaParams matrix_params() {
  return {.population_size = 4,
          .crossover_rate = 0.9,
          .mutation_rate = 0.2,
          .parent_selection = ParentSelection::kRoulette,
          .max_generations = 10'000};
}

}  // namespace fabevo::grouping
