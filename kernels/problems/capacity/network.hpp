#pragma once

#include <ranges>
#include <span>
#include <vector>

#include "kernels/problems/capacity/data.hpp"

namespace fabevo::capacity {

/// One scenario, with its routes condensed. Data says what the arrays hold.
struct Network {
  /// The limits on a product's quantity, and the value of a unit.
  struct Product {
    double min;
    double max;
    double value;
  };

  std::vector<Product> products;
  std::vector<double> hours;  ///< Per machine type, for all of its machines.
  std::vector<u32> first_need{0};
  std::vector<MachineHours> needs;
  std::vector<u32> product_of;
  std::vector<u32> first_alternative{0};
  std::vector<MachineHours> alternatives;

  [[nodiscard]] u32 size() const { return static_cast<u32>(products.size()); }
  [[nodiscard]] u32 machines() const { return static_cast<u32>(hours.size()); }
  [[nodiscard]] u32 choices() const { return static_cast<u32>(product_of.size()); }

  [[nodiscard]] std::span<const MachineHours> needs_of(u32 product) const {
    return {needs.data() + first_need[product], needs.data() + first_need[product + 1]};
  }
  [[nodiscard]] auto alternatives_of(u32 choice) const {
    return std::views::iota(first_alternative[choice], first_alternative[choice + 1]);
  }

  /// Per product: its max, or what the machines could make of it alone if that is less.
  [[nodiscard]] std::vector<double> reach() const;
};

/// Quantities, and how they are routed.
struct Plan {
  std::vector<double> quantity;  ///< Per product.
  std::vector<double> flow;      ///< Per alternative: the units that take it.

  [[nodiscard]] double output(const Network& network) const;
  /// The hours that it takes on each machine type.
  [[nodiscard]] std::vector<double> load(const Network& network) const;
};

}  // namespace fabevo::capacity
