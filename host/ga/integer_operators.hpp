#pragma once

#include "host/ga/operators.hpp"

namespace fabevo {

/// Operators for genomes of which nothing is known but that word i lies from 0 to highest[i].
class IntegerOperators final : public Operators {
 public:
  explicit IntegerOperators(std::vector<Word> highest) : highest_(std::move(highest)) {}

  [[nodiscard]] u32 genome_words() const override { return static_cast<u32>(highest_.size()); }
  void create(std::span<Word> genome, const OperatorContext& context) const override;
  /// Uniform crossover: each gene comes from either parent.
  void cross(std::span<Word> child, std::span<const Word> other,
             const OperatorContext& context) const override;
  /// Moves each gene with probability `rate`, by a log-uniform step.
  void mutate(std::span<Word> child, double rate, const OperatorContext& context) const override;

 private:
  std::vector<Word> highest_;
};

}  // namespace fabevo
