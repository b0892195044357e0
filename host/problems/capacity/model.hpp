#pragma once

#include <cmath>
#include <optional>

#include "kernels/problems/capacity/network.hpp"

namespace fabevo::capacity {

/// The products' routes, step by step. An operation with no alternative is passed over.
struct RouteSheet {
  /// One machine type that can do an operation.
  struct Alternative {
    u32 machine;
    double hours;  ///< The hours for each unit processed.
    u32 with = 0;  ///< The list in `held` of the further types that it holds.
  };

  std::vector<u32> first_operation{0};    ///< CSR offsets, products + 1 of them.
  std::vector<u32> first_alternative{0};  ///< CSR offsets, operations + 1 of them.
  std::vector<Alternative> alternatives;
  HeldTypes held;
  /// Per operation: the share of the units that start it which get through it and all later ones.
  /// If this is empty, all do.
  std::vector<double> remaining_yield{};

  /// The units that finish, for each that an operation processes.
  [[nodiscard]] double yield_from(u32 operation, double product_yield) const {
    return remaining_yield.empty() ? product_yield : product_yield * remaining_yield[operation];
  }

  /// A product is built by adding each operation's alternatives, ending the operation, and so on.
  void end_operation() { first_alternative.push_back(static_cast<u32>(alternatives.size())); }
  void end_product() { first_operation.push_back(static_cast<u32>(first_alternative.size() - 1)); }

  [[nodiscard]] auto operations_of(u32 product) const {
    return std::views::iota(first_operation[product], first_operation[product + 1]);
  }
  [[nodiscard]] std::span<const Alternative> alternatives_of(u32 operation) const {
    return {alternatives.data() + first_alternative[operation],
            alternatives.data() + first_alternative[operation + 1]};
  }
};

/// A machine type in one period.
struct MachineType {
  double count;
  /// The hours of one machine, times its TEEP (total effective equipment performance).
  double hours_each;
  bool has_arrived = true;  ///< Whether a machine that is bought works in the period.

  /// The hours that one more machine adds.
  [[nodiscard]] double hours_of_new() const { return has_arrived ? hours_each : 0; }
};

/// One product in one period: the limits on what is shipped and kept, and what a unit is worth.
struct Demand {
  u32 product;
  double min;
  double max;
  double yield = 1;
  double value = 1;
  double holding = 0;  ///< The cost of a unit that is in stock at the end of the period.
  /// The cost of a unit of the min that is still owed at the end of the period, if any may be.
  std::optional<double> late{};
  double min_stock = 0;
  double max_stock = HUGE_VAL;
  bool can_be_made = true;
};

/// A network with a product for each demand. A route's operations with one alternative are summed
/// by machine, and those that offer the same machines at the same relative speeds become one
/// choice.
struct Condensed {
  Network network;
  /// Per alternative of the route sheet: that of the network, or kNone if it is in no choice.
  std::vector<u32> alternative_of;
};
Condensed condense(const RouteSheet& routes, std::span<const MachineType> machines,
                   std::span<const Demand> demands);

}  // namespace fabevo::capacity
