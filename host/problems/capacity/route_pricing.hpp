// The pricing problem of a horizon's column generation.
#pragma once

#include "host/problems/capacity/interior_lp.hpp"
#include "kernels/common/team.hpp"

namespace fabevo::capacity {

/// Some choices of one product in one period. A *route* takes one alternative of each. A product
/// that can be made has one or more stages, and the first also has its other operations.
struct Stage {
  u32 product;
  bool is_first;
  std::vector<u32> choices{};
};

/// The stages of one period, and the routes that they may take.
class RoutePricing {
 public:
  /// The period must outlive this.
  explicit RoutePricing(const Horizon::Period& period);

  /// Those of a product are next to each other.
  [[nodiscard]] const std::vector<Stage>& stages() const { return stages_; }

  /// The cost of a unit on the cheapest route that is allowed, at these prices of an hour. That
  /// route is left in `route`.
  double cheapest(const Stage& stage, std::span<const double> prices,
                  std::vector<u32>& route) const;

  /// The hours that a unit on a route takes of each machine type are added to `hours`.
  void add_hours(const Stage& stage, std::span<const u32> route, std::span<double> hours) const;

  /// Path decomposition: routes that add up to those of a stage's flows which are not at zero. Each
  /// has the least weight among its flows.
  [[nodiscard]] std::vector<std::pair<double, std::vector<u32>>> decompose(
      const Stage& stage, std::span<const NearVertex::Value> flows) const;

  /// Forbids each alternative that costs more than the cheapest of its choice, by over `tie`.
  void keep_cheapest(const Stage& stage, std::span<const double> prices, double tie);

 private:
  [[nodiscard]] ArgMin cheapest_alternative(u32 choice, std::span<const double> prices) const;

  const Network* network_;
  std::vector<Stage> stages_;
  std::vector<bool> is_forbidden_;  // Per alternative.
};

}  // namespace fabevo::capacity
