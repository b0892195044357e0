#pragma once

#include "host/problems/partition/exact_pricing.hpp"
#include "host/problems/similarity/model.hpp"

namespace fabevo::similarity {

/// Batching as set partitioning: a batch costs the sum of the similarities within it, negated.
class BatchCosts final : public partition::SetPartitioning {
 public:
  /// The matrix must outlive this.
  BatchCosts(const Matrix& matrix, u32 batch_size);

  [[nodiscard]] u32 items() const override { return matrix_.orders; }
  [[nodiscard]] u32 max_groups() const override { return divide_up(items(), max_size_); }
  [[nodiscard]] double cost(const partition::Members& batch) const override;
  [[nodiscard]] bool are_interchangeable(u32 a, u32 b) const override;
  [[nodiscard]] double weight(u32 order) const override { return nearest(order, max_size_ - 1); }
  [[nodiscard]] std::unique_ptr<partition::NodeBound> node_bound(
      std::span<const double> duals) const override;

 private:
  class Bound;

  /// The sum of an order's `count` greatest similarities to others.
  [[nodiscard]] double nearest(u32 order, std::size_t count) const {
    return nearest_[(std::size_t{order} * max_size_) + count];
  }

  const Matrix& matrix_;
  u32 max_size_;
  u32 min_size_;  // What is left when all other batches are full.
  std::vector<double> nearest_;
};

}  // namespace fabevo::similarity
