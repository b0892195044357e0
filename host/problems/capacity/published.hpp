#pragma once

#include "host/ga/operators.hpp"
#include "host/ga/settings.hpp"
#include "kernels/problems/capacity/problem.hpp"

namespace fabevo::capacity {

/// The GA of Goh, Chin, Loh and Tan (2014), on the bits of the products whose quantity may change.
class PublishedOperators final : public Operators {
 public:
  explicit PublishedOperators(const Data& data);

  [[nodiscard]] u32 genome_words() const override { return products_; }
  void create(std::span<Word> genome, const OperatorContext& context) const override;
  /// One-point crossover on the bits.
  void cross(std::span<Word> child, std::span<const Word> other,
             const OperatorContext& context) const override;
  /// Flips each bit with probability `rate`.
  void mutate(std::span<Word> child, double rate, const OperatorContext& context) const override;
  [[nodiscard]] double fitness(const Score& score) const override {
    return score.feasible() ? fitness_of(score) : -fitness_of(score);
  }

 private:
  static constexpr u32 kBits = 8;

  [[nodiscard]] u32 bits() const { return static_cast<u32>(changeable_.size()) * kBits; }

  u32 products_;
  std::vector<u32> changeable_;
};

GaParams published_params();

}  // namespace fabevo::capacity
