// The methods of Chen (2005).
#pragma once

#include "host/ga/operators.hpp"
#include "host/ga/settings.hpp"
#include "host/problems/partition/constraints.hpp"
#include "kernels/problems/grouping/problem.hpp"

namespace fabevo::grouping {

/// Starts with each product alone, and merges the pair of groups that lowers the objective most,
/// until none does. If stopped, it returns the plan so far.
Genome merge_greedily(const Data& data, ThreadPool& pool, const StopToken& stop);

/// The products in the paper's order: the most complementary pair first, the next last, and so on
/// towards the middle, where crossover is likeliest to part neighbours.
std::vector<u32> correlation_numbering(const partition::Items& items);

/// The paper's operators: two-point crossover along that order, on labels that name each group's
/// first product in it.
class MatrixOperators final : public Operators {
 public:
  /// Plans are made to obey the `constraints`, which must outlive this.
  MatrixOperators(std::vector<u32> order, const partition::Constraints& constraints)
      : order_(std::move(order)), constraints_(constraints) {}

  [[nodiscard]] u32 genome_words() const override { return static_cast<u32>(order_.size()); }
  [[nodiscard]] std::size_t scratch_words() const override { return order_.size(); }
  void create(std::span<Word> genome, const OperatorContext& context) const override;
  void cross(std::span<Word> child, std::span<const Word> other,
             const OperatorContext& context) const override;
  /// With probability `rate`, moves one to three products to groups drawn at random.
  void mutate(std::span<Word> child, double rate, const OperatorContext& context) const override;

 private:
  void relabel(std::span<Word> genome, std::span<u32> scratch) const;

  std::vector<u32> order_;
  const partition::Constraints& constraints_;
};

GaParams matrix_params();

}  // namespace fabevo::grouping
