// Mixed batches of similar orders. The genome is that of partition/data.hpp.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "kernels/common/arena.hpp"
#include "kernels/common/random.hpp"
#include "kernels/cpu/thread_pool.hpp"
#include "kernels/evaluator.hpp"
#include "kernels/partition/data.hpp"

namespace fabevo::similarity {

/// A pair is a similarity in fixed point. A score's `high` is kCeiling less the sum over batches.
struct BatchData {
  static constexpr i64 kCeiling = i64{1} << 61;

  partition::Items items;
  double spread;  ///< The mean distance of a pair from the mean of all.

  [[nodiscard]] FABEVO_HD u32 genome_words() const { return items.count; }
  FABEVO_HD static partition::Worth worth(const partition::Group& batch) {
    return {0, -batch.pairs / 2, 0};
  }
  FABEVO_HD static Score score(i64 /*whole*/, i64 fine) {
    return {0, static_cast<u64>(kCeiling + fine), 0};
  }

  [[nodiscard]] FABEVO_HD partition::Anneal anneal(i64 /*whole*/, Random& random) const {
    return {.temperature = 0.5 * spread * random.unit(), .fine_weight = 1};
  }
};

/// Owns the arrays behind BatchData.
class Batching {
 public:
  /// `similarity` has `orders` rows and columns, and values from 0 to 1.
  Batching(std::span<const double> similarity, u32 orders, u32 batch_size);

  [[nodiscard]] u32 size() const { return static_cast<u32>(load_.size()); }

  /// The sum of similarities that a score stands for, but for rounding.
  [[nodiscard]] double total_of(const Score& score) const {
    return static_cast<double>(BatchData::kCeiling - static_cast<i64>(score.high)) * unit_;
  }

  template <class Place = InPlace>
  [[nodiscard]] BatchData flatten(Place&& place = {}) const {
    return {{size(), batch_size_, divide_up(size(), batch_size_), place(pairs_), place(load_),
             place(families_)},
            spread_};
  }

 private:
  u32 batch_size_;
  double unit_;
  double spread_ = 0;
  std::vector<i64> pairs_;
  std::vector<i64> load_;                    // All zero.
  std::vector<partition::ByKind> families_;  // All one family.
};

std::unique_ptr<Evaluator> reference_evaluator(const Batching& problem);
std::unique_ptr<Evaluator> cpu_evaluator(const Batching& problem, ThreadPool& pool);
std::unique_ptr<Evaluator> cuda_evaluator(const Batching& problem, int device);

}  // namespace fabevo::similarity
