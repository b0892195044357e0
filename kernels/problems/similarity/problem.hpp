// Mixed batches of similar orders. The genome is that of partition/data.hpp.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "kernels/backends/cpu/thread_pool.hpp"
#include "kernels/common/arena.hpp"
#include "kernels/common/evaluator.hpp"
#include "kernels/common/team_sizes.hpp"
#include "kernels/problems/partition/coarse.hpp"
#include "kernels/problems/partition/pricing.hpp"
#include "kernels/problems/partition/search_data.hpp"
#include "kernels/problems/similarity/tuning.hpp"

namespace fabevo::similarity {

/// The orders to batch: pointers into host or device memory, and scalars. A pair is a similarity in
/// fixed point, and a score's `primary` is kCeiling less the sum within batches.
struct BatchData {
  static constexpr i64 kCeiling = i64{1} << 61;

  partition::Items items;
  partition::CoarseItems coarse;
  float pair_unit;  ///< A coarse unit, in exact ones.
  float spread;     ///< The mean absolute deviation of the pairs, in coarse units.
  SearchTuning tuning;

  [[nodiscard]] FABEVO_HD u32 genome_words() const { return items.count; }
  FABEVO_HD static partition::GroupCost group_cost(const partition::Group& batch) {
    return {0, -batch.pairs / 2, 0};
  }
  FABEVO_HD static Score score(i64 /*integer*/, i64 fixed_point) {
    return {0, static_cast<u64>(kCeiling + fixed_point), 0};
  }
};

/// Owns the arrays behind BatchData.
class Batching {
 public:
  /// `similarity` has `orders` rows and columns, and values from 0 to 1.
  Batching(std::span<const double> similarity, u32 orders, u32 batch_size, ThreadPool& pool);

  /// Call this before making an evaluator.
  void set_tuning(const SearchTuning& tuning) { tuning_ = tuning; }

  [[nodiscard]] u32 size() const { return static_cast<u32>(load_.size()); }

  /// The similarity that one unit of the fixed point stands for.
  [[nodiscard]] double unit() const { return unit_; }

  /// The sum of similarities that a score stands for, but for rounding.
  [[nodiscard]] double total_of(const Score& score) const {
    return static_cast<double>(BatchData::kCeiling - static_cast<i64>(score.primary)) * unit_;
  }

  template <class Uploader = HostPointers>
  [[nodiscard]] BatchData kernel_data(Uploader&& upload = {}) const {
    return {{size(), batch_size_, divide_up(size(), batch_size_), upload(pairs_), upload(load_),
             upload(families_)},
            coarse_.kernel_data(upload),
            static_cast<float>(coarse_.pair_unit()),
            static_cast<float>(spread_ / coarse_.pair_unit()),
            tuning_};
  }

 private:
  SearchTuning tuning_;
  u32 batch_size_;
  double unit_;
  double spread_ = 0;
  std::vector<i64> pairs_;
  std::vector<i64> load_;                        // All zero.
  std::vector<partition::FamilyPair> families_;  // All one family.
  partition::CoarseArrays coarse_;
};

TeamSizes team_sizes(const BatchData& data);

std::unique_ptr<Evaluator> reference_evaluator(const Batching& problem);
std::unique_ptr<Evaluator> cpu_evaluator(const Batching& problem, ThreadPool& pool);
std::unique_ptr<Evaluator> cuda_evaluator(const Batching& problem, int device);

/// The pricing problem of column generation.
using Pricing = partition::Pricing<Batching>;

std::unique_ptr<Evaluator> reference_evaluator(const Pricing& problem);
std::unique_ptr<Evaluator> cpu_evaluator(const Pricing& problem, ThreadPool& pool);
std::unique_ptr<Evaluator> cuda_evaluator(const Pricing& problem, int device);

}  // namespace fabevo::similarity
