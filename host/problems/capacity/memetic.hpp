#pragma once

#include "host/ga/solve_context.hpp"
#include "host/problems/capacity/tuning.hpp"
#include "kernels/problems/capacity/problem.hpp"

namespace fabevo::capacity {

/// Ours. The plans that fit are nearly a convex set, so crossover moves along the line through the
/// parents, and a little past them.
class MemeticOperators final : public Operators {
 public:
  /// `merit` is each product's value over the price of its hours. Most of a first generation make
  /// much of the products whose merit is above about one. Without it, all are drawn evenly.
  explicit MemeticOperators(const Data& data, std::vector<double> merit = {},
                            const Tuning& tuning = {})
      : products_(data.products),
        top_level_(data.top_level),
        merit_(std::move(merit)),
        tuning_(tuning) {}

  [[nodiscard]] u32 genome_words() const override { return products_; }
  void create(std::span<Word> genome, const OperatorContext& context) const override;
  void cross(std::span<Word> child, std::span<const Word> other,
             const OperatorContext& context) const override;
  /// With chance `rate`, sends a product to its least or its most.
  void mutate(std::span<Word> child, double rate, const OperatorContext& context) const override;

 private:
  u32 products_;
  Word top_level_;
  std::vector<double> merit_;
  Tuning tuning_;
};

/// The defaults of the memetic search.
GaParams memetic_params(const Data& data, const Tuning& tuning);

}  // namespace fabevo::capacity
