#pragma once

#include <span>
#include <vector>

#include "kernels/problems/loading/data.hpp"

namespace fabevo::loading {

/// The pricing problem of one machine: a knapsack over time and slots, by depth-first branch and
/// bound. A node's bound relaxes time by a Lagrange multiplier, and packs the slots by dynamic
/// programming.
class Knapsack {
 public:
  /// Something that the machine could take.
  struct Item {
    u32 id;
    double profit;
    i64 time;
    i64 slots;
  };

  /// The best packing found.
  struct Result {
    std::vector<u32> ids;  ///< In ascending order.
    double bound =
        0;         ///< No packing is worth more. It is this one's worth unless the nodes ran out.
    u64 work = 0;  ///< Nodes, and cells of tables.
  };

  /// Time beyond the limit costs `overtime_cost` per unit, which may be zero or infinite.
  Knapsack(Resources limits, double overtime_cost)
      : limits_(limits), overtime_cost_(overtime_cost) {}

  /// Maximizes the sum of the profits, less the cost of overtime.
  Result solve(std::span<const Item> items, u64 max_nodes);

 private:
  /// For one multiplier: the most that the items from each one on can add, for each count of slots.
  struct Table {
    double multiplier;
    std::vector<double> best;
  };

  void fill(Table& table);
  [[nodiscard]] double best_multiplier();
  [[nodiscard]] double bound(std::size_t next, const Resources& left) const;
  void search(std::size_t next, const Resources& left, double profit);

  Resources limits_;
  double overtime_cost_;
  std::vector<Item> items_;
  i64 slot_unit_ = 1;  // Tables count slots in these, rounded down, so that they stay small.
  std::size_t width_ = 1;
  std::vector<Table> tables_;
  std::vector<u32> taken_;
  double best_ = 0;
  u64 nodes_left_ = 0;
  Result result_;
};

}  // namespace fabevo::loading
