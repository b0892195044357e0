#include "host/ga/bit_operators.hpp"

#include <algorithm>
#include <array>
#include <bit>

namespace fabevo {

namespace {

/// 64 bits, each set with probability threshold / 2^32. Each lane compares a uniform number with
/// the threshold, from the top bit down, and a draw settles half of the lanes that are left. So
/// this takes about eight draws, and not 64.
u64 bernoulli_bits(u32 threshold, SplitMix64& random) {
  // All lanes are settled after this many draws four times in five, so the loop is predictable.
  constexpr u32 kDrawsPerCheck = 8;
  u64 below = 0;
  for (u64 tied = ~u64{0}; tied != 0 && threshold != 0;) {
    for (u32 i = 0; i < kDrawsPerCheck; ++i, threshold <<= 1) {
      const u64 differing = tied & random.wide_bits();
      below |= (threshold >> 31) != 0 ? differing : 0;
      tied ^= differing;
    }
  }
  return below;
}

/// Calls `visit(word, mask)` for each word of a genome. `draw()` gives the masks of two words.
template <class Draw, class Visit>
void for_each_mask(std::size_t words, Draw draw, Visit visit) {
  for (std::size_t word = 0; word < words; word += 2) {
    const u64 masks = draw();
    visit(word, static_cast<Word>(masks));
    if (word + 1 < words) visit(word + 1, static_cast<Word>(masks >> kWordBits));
  }
}

}  // namespace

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
  // A geometric gap costs about as much as 64 bits drawn at once.
  constexpr double kDense = 1.0 / 64;
  if (chance < kDense || chance >= 1)
    return for_each_by_chance(bits, chance, random, [&](u32 bit) { flip_bit(genome.data(), bit); });
  const auto threshold = static_cast<u32>(chance * 0x1p32);
  SplitMix64 generator = random.fork();
  const Word last_mask = ~Word{0} >> ((kWordBits - (bits % kWordBits)) % kWordBits);
  const std::size_t words = words_for_bits(bits);
  for_each_mask(
      words, [&] { return bernoulli_bits(threshold, generator); },
      [&](std::size_t word, Word mask) {
        genome[word] ^= word + 1 < words ? mask : mask & last_mask;
      });
}

void uniform_crossover(std::span<Word> child, std::span<const Word> other, Random& random) {
  SplitMix64 generator = random.fork();
  for_each_mask(
      child.size(), [&] { return generator.wide_bits(); },
      [&](std::size_t word, Word mask) { child[word] ^= (child[word] ^ other[word]) & mask; });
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
