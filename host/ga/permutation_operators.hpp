#pragma once

#include "host/ga/operators.hpp"

namespace fabevo {

/// Operators for genomes that hold each number from 0 to `size` - 1 once.
class PermutationOperators final : public Operators {
 public:
  /// What an offspring should inherit.
  enum class Keeps : std::uint8_t {
    kPlaces,  ///< Where each number is, as in an assignment.
    kOrder,   ///< Which numbers come before which, as in a schedule or a tour.
  };

  PermutationOperators(u32 size, Keeps keeps) : size_(size), keeps_(keeps) {}

  [[nodiscard]] u32 genome_words() const override { return size_; }
  [[nodiscard]] std::size_t scratch_words() const override { return size_; }
  void create(std::span<Word> genome, const OperatorContext& context) const override;
  /// Cycle crossover for places, and linear order crossover for order.
  void cross(std::span<Word> child, std::span<const Word> other,
             const OperatorContext& context) const override;
  /// Swaps each gene with another, with probability `rate`.
  void mutate(std::span<Word> child, double rate, const OperatorContext& context) const override;

 private:
  u32 size_;
  Keeps keeps_;
};

}  // namespace fabevo
