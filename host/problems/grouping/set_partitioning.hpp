#pragma once

#include "host/problems/grouping/model.hpp"
#include "host/problems/partition/constraints.hpp"
#include "host/problems/partition/exact_pricing.hpp"

namespace fabevo::grouping {

/// Grouping as set partitioning, in floating point, so that a proof owes nothing to the fixed point
/// of the kernels. With m a group's mean load, n its size, and a and b its yield and setup
/// families:
///
///     need = (m + changeover * (b - 1)) * size_factor(n) * yield_factor(a)
///     ATR  = ceil(need * (1 + safety() * sqrt(the sum of its pairs) / m))
///     SSE  = (need / m)^2 * (the sum of its pairs) + periods * (ATR - need)^2
class GroupCosts final : public partition::SetPartitioning {
 public:
  /// The model must outlive this.
  GroupCosts(const Model& model, Objective objective);

  [[nodiscard]] u32 items() const override { return static_cast<u32>(mean_.size()); }
  [[nodiscard]] bool has_integer_costs() const override { return objective_ == Objective::kAtr; }
  [[nodiscard]] const partition::Constraints* constraints() const override {
    return constraints_.active() ? &constraints_ : nullptr;
  }
  [[nodiscard]] double cost(const partition::Members& group) const override;
  [[nodiscard]] bool are_interchangeable(u32 a, u32 b) const override;
  [[nodiscard]] double weight(u32 item) const override;
  [[nodiscard]] std::unique_ptr<partition::NodeBound> node_bound(
      std::span<const double> duals) const override;

  [[nodiscard]] const Model& model() const { return model_; }
  [[nodiscard]] double mean(u32 product) const { return mean_[product]; }

  /// A product's row of the scatter matrix. There is none for ATR with no safety load.
  [[nodiscard]] std::span<const double> pairs(u32 product) const {
    return std::span(scatter_).subspan(std::size_t{product} * items(), items());
  }

  /// The safety load per square root of the sum of pairs.
  [[nodiscard]] double safety() const { return safety_; }

  /// Tools per minute of load at full yield. From a size of 2 on, it never rises.
  [[nodiscard]] double size_factor(std::size_t size) const {
    return size_factor_[std::min(size, size_factor_.size() - 1)];
  }

  /// What that many yield families multiply tools by. It never falls.
  [[nodiscard]] double yield_factor(std::size_t families) const { return yield_factor_[families]; }

 private:
  const Model& model_;
  Objective objective_;
  partition::Constraints constraints_;
  double safety_ = 0;
  std::vector<double> mean_;
  std::vector<double> scatter_;
  std::vector<double> size_factor_{0};
  std::vector<double> yield_factor_{0};
};

/// The cost that one unit of the pricing kernel's stands for.
inline double cost_unit(const Problem& problem) {
  return problem.kernel_data().goal.objective == Objective::kAtr ? 1 : problem.arrays().sse_unit();
}

}  // namespace fabevo::grouping
