#pragma once

#include "kernels/backends/cpu/thread_pool.hpp"
#include "kernels/common/aligned_vector.hpp"
#include "kernels/problems/partition/data.hpp"

namespace fabevo::partition {

/// Owns the arrays behind CoarseItems.
class CoarseArrays {
 public:
  CoarseArrays() = default;
  /// Rounds `items`, which must be in host memory, to the finest units that fit in 32 bits.
  CoarseArrays(const Items& items, ThreadPool& pool);

  // The exact units in one coarse unit. Each is a power of two.
  [[nodiscard]] double pair_unit() const { return pair_unit_; }
  [[nodiscard]] double load_unit() const { return load_unit_; }

  template <class Uploader>
  [[nodiscard]] CoarseItems kernel_data(Uploader& upload) const {
    return {static_cast<u32>(load_.size()), upload(pair_), upload(self_pair_), upload(load_)};
  }

 private:
  void round_loads(const Items& items);
  void round_pairs(const Items& items, ThreadPool& pool);

  double pair_unit_ = 1;
  double load_unit_ = 1;
  AlignedVector<i32> pair_;
  AlignedVector<i32> self_pair_;
  AlignedVector<i32> load_;
};

}  // namespace fabevo::partition
