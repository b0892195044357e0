#pragma once

#include <ranges>
#include <span>
#include <vector>

#include "kernels/problems/capacity/data.hpp"

namespace fabevo::capacity {

/// The lists of machine types that MachineHours::with names.
struct HeldTypes {
  std::vector<u32> first{0, 0};  ///< CSR offsets.
  std::vector<u32> types;

  /// Returns the number of the new list.
  u32 add(std::span<const u32> list) {
    types.insert(types.end(), list.begin(), list.end());
    first.push_back(static_cast<u32>(types.size()));
    return static_cast<u32>(first.size()) - 2;
  }

  [[nodiscard]] std::span<const u32> of(u32 with) const {
    return {types.data() + first[with], types.data() + first[with + 1]};
  }
};

/// One period of one scenario, with its routes condensed. Data says what the arrays hold.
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
  std::vector<MachineHours> alternatives;  ///< Each choice's, the fastest first.
  HeldTypes held;
  double offset = 0;  ///< The output of a plan that makes nothing, which comes from stock.

  [[nodiscard]] u32 size() const { return static_cast<u32>(products.size()); }
  [[nodiscard]] u32 machines() const { return static_cast<u32>(hours.size()); }
  [[nodiscard]] u32 choices() const { return static_cast<u32>(product_of.size()); }

  [[nodiscard]] std::span<const MachineHours> needs_of(u32 product) const {
    return {needs.data() + first_need[product], needs.data() + first_need[product + 1]};
  }
  [[nodiscard]] auto alternatives_of(u32 choice) const {
    return std::views::iota(first_alternative[choice], first_alternative[choice + 1]);
  }

  /// Whether any alternative holds further types.
  [[nodiscard]] bool holds_others() const;

  /// Calls `visit(type)` for each machine type whose hours an entry takes.
  void for_each_type(const MachineHours& entry, const auto& visit) const {
    visit(entry.machine);
    for (const u32 type : held.of(entry.with)) visit(type);
  }

  /// The cost of one unit, given the price of an hour on each machine type.
  [[nodiscard]] double cost_of(const MachineHours& entry, std::span<const double> prices) const {
    double price = 0;
    for_each_type(entry, [&](u32 type) { price += prices[type]; });
    return price * entry.hours;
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
