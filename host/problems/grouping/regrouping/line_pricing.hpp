#pragma once

#include "host/problems/grouping/set_partitioning.hpp"

namespace fabevo::grouping {

/// The groups that one line could have within the limit on moves, for exact pricing.
class LinePricing final : public partition::SetPartitioning {
 public:
  /// The `line` numbered Current::lines stands for any new group. The others must outlive this.
  LinePricing(const GroupCosts& costs, const Current& current, u32 line)
      : costs_(costs),
        current_(current),
        line_(line),
        limit_(current.limit()),
        size_today_(static_cast<u32>(std::ranges::count(current.line_of, line))) {}

  /// The members that come from other lines.
  [[nodiscard]] u32 arrivals(const partition::Members& group) const;

  [[nodiscard]] u32 items() const override { return costs_.items(); }
  [[nodiscard]] double cost(const partition::Members& group) const override;
  [[nodiscard]] bool are_interchangeable(u32 /*a*/, u32 /*b*/) const override { return false; }
  [[nodiscard]] double weight(u32 item) const override;
  [[nodiscard]] std::unique_ptr<partition::NodeBound> node_bound(
      std::span<const double> duals) const override;

 private:
  class Pruner;

  [[nodiscard]] u32 staying(const partition::Members& group) const;

  const GroupCosts& costs_;
  const Current& current_;
  u32 line_;
  u32 limit_;
  u32 size_today_;
};

}  // namespace fabevo::grouping
