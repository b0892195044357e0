#pragma once

#include <span>
#include <vector>

#include "kernels/problems/loading/data.hpp"
#include "kernels/problems/loading/knapsack/problem.hpp"

namespace fabevo::loading {

/// One machine's knapsack in real numbers, and its translation to and from a genome of
/// kernels/problems/loading/knapsack/problem.hpp.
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
    std::vector<u32> ids;  ///< In the order of the items.
    /// No packing is worth more. It is this one's worth, but for rounding, unless the nodes ran
    /// out.
    double bound = 0;
    u64 work = 0;  ///< Nodes, and cells of tables.
  };

  /// Time beyond the limit costs `overtime_cost` per unit, which may be zero or infinite.
  Knapsack(Resources limits, double overtime_cost)
      : limits_(limits), overtime_cost_(overtime_cost) {}

  /// The room for knapsacks of up to so many items and slots.
  static KnapsackProblem room_for(u32 items, i64 slots);

  /// Poses the problem: the greatest sum of profits, less the cost of overtime.
  void write(std::span<const Item> items, std::span<Word> genome);

  /// The result of the last write(), once a back end has improved the genome.
  [[nodiscard]] Result read(const KnapsackData& data, std::span<const Word> genome,
                            const Score& score) const;

 private:
  Resources limits_;
  double overtime_cost_;
  std::vector<Item> items_;  // Those that could be worth taking.
  double scale_ = 1;         // The kernel's profit for each unit of ours. A power of two.
};

}  // namespace fabevo::loading
