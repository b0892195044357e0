#pragma once

#include "host/ga/operators.hpp"
#include "host/ga/settings.hpp"
#include "host/problems/capacity/tuning.hpp"
#include "kernels/problems/capacity/problem.hpp"

namespace fabevo::capacity {

/// The operators of the memetic search. The feasible plans are nearly a convex set, so crossover is
/// extended line recombination: a step along the line through the parents.
class MemeticOperators final : public Operators {
 public:
  /// `merit` is each product's value over the cost of its hours. Most initial individuals make much
  /// of the products whose merit is above about one. If it is empty, levels are drawn uniformly.
  explicit MemeticOperators(const Data& data, std::vector<double> merit = {})
      : products_(data.products), top_level_(data.top_level), merit_(std::move(merit)) {}

  [[nodiscard]] u32 genome_words() const override { return products_; }
  void create(std::span<Word> genome, const OperatorContext& context) const override;
  void cross(std::span<Word> child, std::span<const Word> other,
             const OperatorContext& context) const override;
  /// Boundary mutation: with probability `rate`, a product goes to its least or its greatest level.
  void mutate(std::span<Word> child, double rate, const OperatorContext& context) const override;

 private:
  u32 products_;
  Word top_level_;
  std::vector<double> merit_;
};

/// Each product's value over its cost. The duals do not come from the linear program, so that `ga`
/// can be compared with it.
std::vector<double> approximate_merits(const Network& network, const StopToken& stop);

/// The defaults of the memetic search.
GaParams memetic_params(const Data& data, const Tuning& tuning);

}  // namespace fabevo::capacity
