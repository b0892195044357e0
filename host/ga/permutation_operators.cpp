#include "host/ga/permutation_operators.hpp"

#include <numeric>
#include <utility>

#include "host/ga/bit_operators.hpp"

namespace fabevo {
namespace {

/// The places fall into cycles, in each of which both parents have the same numbers. Each cycle
/// comes from either parent.
void cycle_crossover(std::span<Word> child, std::span<const Word> other,
                     const OperatorContext& context) {
  const std::span<u32> place_of = context.scratch;  // In the child. kNone once it is in a cycle.
  for (u32 i = 0; i < child.size(); ++i) place_of[child[i]] = i;
  for (const Word first : other) {
    if (place_of[first] == kNone) continue;
    const bool takes_other = context.random.chance(0.5);
    for (Word number = first; place_of[number] != kNone;) {
      const u32 place = std::exchange(place_of[number], kNone);
      number = other[place];
      if (takes_other) child[place] = number;
    }
  }
}

/// The child keeps a slice, and has the other numbers round it in the order of the other parent.
void linear_order_crossover(std::span<Word> child, std::span<const Word> other,
                            const OperatorContext& context) {
  const auto size = static_cast<u32>(child.size());
  const u32 one = context.random.below(size);
  const u32 another = context.random.below(size);
  const auto [first, last] = std::minmax(one, another);
  const std::span<u32> is_kept = context.scratch;
  for (u32 i = 0; i < size; ++i) is_kept[child[i]] = first <= i && i <= last ? 1 : 0;
  u32 place = 0;
  for (const Word number : other) {
    if (is_kept[number] != 0) continue;
    if (place == first) place = last + 1;
    child[place++] = number;
  }
}

}  // namespace

/// The Fisher-Yates shuffle.
void PermutationOperators::create(std::span<Word> genome, const OperatorContext& context) const {
  std::iota(genome.begin(), genome.end(), 0);
  for (u32 i = size_; i > 1; --i) std::swap(genome[i - 1], genome[context.random.below(i)]);
}

void PermutationOperators::cross(std::span<Word> child, std::span<const Word> other,
                                 const OperatorContext& context) const {
  (keeps_ == Keeps::kPlaces ? cycle_crossover : linear_order_crossover)(child, other, context);
}

void PermutationOperators::mutate(std::span<Word> child, double rate,
                                  const OperatorContext& context) const {
  for_each_by_chance(size_, rate, context.random,
                     [&](u32 i) { std::swap(child[i], child[context.random.below(size_)]); });
}

}  // namespace fabevo
