#pragma once

#include <span>

#include "kernels/common/population.hpp"
#include "kernels/common/random.hpp"

namespace fabevo {

/// What an operator may use besides its genomes.
struct OperatorContext {
  Random& random;
  std::span<u32> scratch;  ///< Operators::scratch_words() words, with any contents.
};

/// The genetic operators of one encoding. The calls come from many threads at once, must not
/// allocate, and must draw all their random numbers from `context.random`.
class Operators {
 public:
  Operators() = default;
  Operators(const Operators&) = delete;
  Operators& operator=(const Operators&) = delete;
  virtual ~Operators() = default;

  [[nodiscard]] virtual u32 genome_words() const = 0;
  [[nodiscard]] virtual std::size_t scratch_words() const { return 0; }

  /// Writes a member of the initial population.
  virtual void create(std::span<Word> genome, const OperatorContext& context) const = 0;

  /// Crossover. `child` arrives as a copy of one parent, and takes genes from `other`.
  virtual void cross(std::span<Word> child, std::span<const Word> other,
                     const OperatorContext& context) const = 0;

  /// Mutation. Each encoding says whether `rate` is per gene or per individual.
  virtual void mutate(std::span<Word> child, double rate, const OperatorContext& context) const = 0;

  /// The distance between two genomes, for diversity control. By default, the words that differ.
  [[nodiscard]] virtual u32 distance(std::span<const Word> a, std::span<const Word> b) const {
    u32 different = 0;
    for (std::size_t i = 0; i < a.size(); ++i) different += a[i] != b[i] ? 1 : 0;
    return different;
  }

  /// An individual's width on a roulette wheel. If any is negative, the least is subtracted from
  /// all.
  [[nodiscard]] virtual double fitness(const Score& /*score*/) const { return 1; }
};

/// A first generation for checks and timings: the same individuals every time.
inline Population sample_population(const Operators& operators, u32 size) {
  Population made(size, operators.genome_words());
  std::vector<u32> scratch(operators.scratch_words());
  for (u32 i = 0; i < size; ++i) {
    Random random(1, RngStream::kBreed, 0, i);
    operators.create(made.genome(i), {random, scratch});
  }
  return made;
}

}  // namespace fabevo
