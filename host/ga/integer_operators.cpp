#include "host/ga/integer_operators.hpp"

#include <bit>

#include "host/ga/bit_operators.hpp"

namespace fabevo {
namespace {

Word up_to(Word highest, Random& random) {
  return highest == ~Word{0} ? random.bits() : random.below(highest + 1);
}

}  // namespace

void IntegerOperators::create(std::span<Word> genome, const OperatorContext& context) const {
  for (std::size_t i = 0; i < genome.size(); ++i) genome[i] = up_to(highest_[i], context.random);
}

void IntegerOperators::cross(std::span<Word> child, std::span<const Word> other,
                             const OperatorContext& context) const {
  for (std::size_t i = 0, coins = 0; i < child.size(); ++i, coins >>= 1) {
    if (i % kWordBits == 0) coins = context.random.bits();
    if (coins % 2 != 0) child[i] = other[i];
  }
}

void IntegerOperators::mutate(std::span<Word> child, double rate,
                              const OperatorContext& context) const {
  Random& random = context.random;
  for_each_by_chance(genome_words(), rate, random, [&](u32 i) {
    if (highest_[i] == 0) return;
    const bool up = child[i] == 0 || (child[i] < highest_[i] && random.chance(0.5));
    const Word room = up ? highest_[i] - child[i] : child[i];
    const Word reach = room >> random.below(std::bit_width(room));
    const Word step = 1 + random.below(reach);
    child[i] = up ? child[i] + step : child[i] - step;
  });
}

}  // namespace fabevo
