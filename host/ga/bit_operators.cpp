#include "host/ga/bit_operators.hpp"

#include <algorithm>
#include <array>
#include <bit>

namespace fabevo {

u32 failures_before_success(double chance, u32 limit, Random& random) {
  // The answer is the largest k with (1 - chance)^k >= target, found a bit at a time.
  const double target = random.unit();
  std::array<double, kWordBits> powers{};
  u32 bits = 0;
  for (double power = 1 - chance; power >= target && bits < kWordBits && (limit >> bits) != 0;) {
    powers[bits++] = power;
    power *= power;
  }
  u32 failures = 0;
  for (double reached = 1; bits-- > 0;) {
    const double further = reached * powers[bits];
    failures |= further >= target ? 1U << bits : 0;
    reached = further >= target ? further : reached;
  }
  return std::min(failures, limit);
}

void random_bits(std::span<Word> genome, u32 bits, double chance, Random& random) {
  std::ranges::fill(genome, 0);
  flip_bits(genome, bits, chance, random);
}

void flip_bits(std::span<Word> genome, u32 bits, double chance, Random& random) {
  for_each_by_chance(bits, chance, random, [&](u32 bit) { flip_bit(genome.data(), bit); });
}

void uniform_crossover(std::span<Word> child, std::span<const Word> other, Random& random) {
  for (std::size_t i = 0; i < child.size(); ++i) child[i] ^= (child[i] ^ other[i]) & random.bits();
}

void one_point_crossover(std::span<Word> child, std::span<const Word> other, u32 bits,
                         Random& random) {
  if (bits < 2) return;
  const u32 point = 1 + random.below(bits - 1);
  const u32 word = point / kWordBits;
  child[word] ^= (child[word] ^ other[word]) & (~Word{0} << (point % kWordBits));
  std::ranges::copy(other.subspan(word + 1), child.begin() + word + 1);
}

u32 hamming_distance(std::span<const Word> a, std::span<const Word> b) {
  u32 different = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    if (a[i] != b[i]) different += static_cast<u32>(std::popcount(a[i] ^ b[i]));
  }
  return different;
}

}  // namespace fabevo
