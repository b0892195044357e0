#pragma once

#include "host/ga/operators.hpp"
#include "host/problems/grouping/model.hpp"

namespace fabevo::grouping {

/// The genetic operators of regrouping. They keep the labels of lines, and each genome's limit on
/// moves.
class RegroupingOperators final : public Operators {
 public:
  /// The initial population is the genome `model`, with some products sent home.
  RegroupingOperators(Current current, Genome model)
      : current_(std::move(current)), model_(std::move(model)) {}

  [[nodiscard]] u32 genome_words() const override { return static_cast<u32>(model_.size()); }
  [[nodiscard]] std::size_t scratch_words() const override { return model_.size(); }
  void create(std::span<Word> genome, const OperatorContext& context) const override;

  /// Partition crossover. A product on which the parents differ links its two groups. Each
  /// connected set of groups comes whole from one parent, and so keeps its cost.
  void cross(std::span<Word> child, std::span<const Word> other,
             const OperatorContext& context) const override;

  /// With probability `rate`, undoes the moves into and out of one group.
  void mutate(std::span<Word> child, double rate, const OperatorContext& context) const override;

 private:
  [[nodiscard]] u32 products() const { return genome_words() - 1; }

  Current current_;
  Genome model_;
};

}  // namespace fabevo::grouping
