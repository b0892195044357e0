// Operators for genomes of bits. They keep the bits past the last gene zero.
#pragma once

#include "host/ga/operators.hpp"

namespace fabevo {

/// Calls `visit(i)` for each i below `count` with probability `chance`. It draws geometric gaps, so
/// its time grows with the calls and not with `count`.
template <class Visit>
void for_each_by_chance(u32 count, double chance, Random& random, Visit visit);

/// Sets each of the first `bits` with probability `chance`, and clears the rest.
void random_bits(std::span<Word> genome, u32 bits, double chance, Random& random);

/// Flips each of the first `bits` with probability `chance`.
void flip_bits(std::span<Word> genome, u32 bits, double chance, Random& random);

void uniform_crossover(std::span<Word> child, std::span<const Word> other, Random& random);

/// One-point crossover: the child takes from `other` the bits after a random point.
void one_point_crossover(std::span<Word> child, std::span<const Word> other, u32 bits,
                         Random& random);

u32 hamming_distance(std::span<const Word> a, std::span<const Word> b);

/// A textbook genetic algorithm on bits: one-point crossover, and a rate of mutation per gene.
class BitOperators : public Operators {
 public:
  /// A member of the initial population has each bit set with probability `density`.
  explicit BitOperators(u32 bits, double density = 0.5) : bits_(bits), density_(density) {}

  [[nodiscard]] u32 genome_words() const override { return words_for_bits(bits_); }
  void create(std::span<Word> genome, const OperatorContext& context) const override {
    random_bits(genome, bits_, density_, context.random);
  }
  void cross(std::span<Word> child, std::span<const Word> other,
             const OperatorContext& context) const override {
    one_point_crossover(child, other, bits_, context.random);
  }
  void mutate(std::span<Word> child, double rate, const OperatorContext& context) const override {
    flip_bits(child, bits_, rate, context.random);
  }

 private:
  u32 bits_;
  double density_;
};

/// A geometric variate: the failures before the first success, or `limit` if that is less. It uses
/// no logarithm, which math libraries round differently.
u32 failures_before_success(double chance, u32 limit, Random& random);

template <class Visit>
void for_each_by_chance(u32 count, double chance, Random& random, Visit visit) {
  for (u32 i = 0; i < count; ++i) {
    i += failures_before_success(chance, count - i, random);
    if (i < count) visit(i);
  }
}

}  // namespace fabevo
