#pragma once

#include "kernels/problems/capacity/network.hpp"

namespace fabevo::capacity {

/// Routes and machines, step by step.
struct Factory {
  /// One machine type that can do an operation.
  struct Alternative {
    u32 machine;
    double hours;  ///< The hours for each unit processed.
  };
  /// A machine type.
  struct Machine {
    double count;
    /// The hours of one machine, times its TEEP (total effective equipment performance).
    double hours_each;
  };

  std::vector<u32> first_operation{0};    ///< CSR offsets, products + 1 of them.
  std::vector<u32> first_alternative{0};  ///< CSR offsets, operations + 1 of them.
  std::vector<Alternative> alternatives;
  std::vector<Machine> machines;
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

/// The limits on one product's quantity, with its yield and the value of a unit.
struct Demand {
  u32 product;
  double min;
  double max;
  double yield = 1;
  double value = 1;
  double holding = 0;  ///< The cost of a unit that is in stock at the end of a period.
};

/// A network with a product for each demand. A route's single-machine operations are summed by
/// machine, and those that offer the same machines at the same relative speeds become one choice.
struct Condensed {
  Network network;
  std::vector<u32> choice_of;  ///< Per operation of the factory, or kNone.
};
Condensed condense(const Factory& factory, std::span<const Demand> demands);

}  // namespace fabevo::capacity
