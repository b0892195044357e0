// The pricing problem of one machine: a knapsack over time and slots.
//
// It goes through an Evaluator like any problem, with a machine for each individual. A genome is a
// KnapsackHeader, then a KnapsackItem for each item, and then a word for each, which the search
// sets to 1 if it takes the item. A trial of `improve` is a node of branch and bound, and
// `evaluate` has none. A score's `primary` is a bound on the profit, and its `secondary` the work
// done.
//
// All is in whole numbers and rounded the safe way, so the bound holds exactly. Profits sum to less
// than 2^55, and times to less than 2^62. A *rate* is a profit for each 2^64 of time.
#pragma once

#include <memory>

#include "kernels/backends/cpu/thread_pool.hpp"
#include "kernels/common/evaluator.hpp"
#include "kernels/common/team_sizes.hpp"

namespace fabevo::loading {

/// No rate is above this.
inline constexpr u64 kMaxRate = u64{1} << 62;

/// A number of 64 bits in a genome, which is aligned only to words.
struct WordPair {
  Word low;
  Word high;

  static WordPair of(u64 value) {
    return {static_cast<Word>(value), static_cast<Word>(value >> 32)};
  }
  [[nodiscard]] FABEVO_HD i64 value() const { return static_cast<i64>((u64{high} << 32) | low); }
};

struct KnapsackHeader {
  Word items;
  Word slots;
  WordPair time;
  Word has_overtime;       ///< Zero if time beyond the limit is forbidden.
  WordPair overtime_rate;  ///< What it costs otherwise.
  WordPair max_rate;       ///< The greatest multiplier of time that is worth trying.
};

/// An item, which fits by itself and has a positive profit.
struct KnapsackItem {
  WordPair profit;
  WordPair time;
  Word slots;
};

/// The room that every knapsack has.
struct KnapsackData {
  /// The most counts of slots that a table tells apart. Larger knapsacks count in coarser units.
  static constexpr u32 kMaxWidth = 65;

  /// The tuning values of the CUDA kernel. Only the smallest knapsacks fit shared memory.
  struct Tuning {
    u32 shared_bytes_per_warp = 12 * 1024;
  };

  u32 max_items;
  u32 max_width;
  Tuning tuning{};

  [[nodiscard]] FABEVO_HD u32 first_taken() const {
    return static_cast<u32>((sizeof(KnapsackHeader) + (max_items * sizeof(KnapsackItem))) /
                            sizeof(Word));
  }
  [[nodiscard]] FABEVO_HD u32 genome_words() const { return first_taken() + max_items; }
};

/// Knapsacks of up to some size. They need no data but their genomes.
struct KnapsackProblem {
  KnapsackData data;

  template <class Uploader = HostPointers>
  [[nodiscard]] KnapsackData kernel_data(Uploader&& /*upload*/ = {}) const {
    return data;
  }
};

inline TeamSizes team_sizes(const KnapsackData& /*data*/) { return {kWarpSize, kWarpSize}; }

std::unique_ptr<Evaluator> reference_evaluator(const KnapsackProblem& problem);
std::unique_ptr<Evaluator> cpu_evaluator(const KnapsackProblem& problem, ThreadPool& pool);
std::unique_ptr<Evaluator> cuda_evaluator(const KnapsackProblem& problem, int device);

}  // namespace fabevo::loading
