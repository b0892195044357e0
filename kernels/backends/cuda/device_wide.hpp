// Work on whole arrays in device memory. Thrust and CUB's device-wide algorithms are slow to
// compile, so only this file's source includes them.
#pragma once

#include <cuda_runtime_api.h>

#include "kernels/backends/cuda/resources.hpp"
#include "kernels/common/score.hpp"
#include "kernels/common/sums.hpp"

namespace fabevo::cuda {

/// Queues the filling of `scores` with Score::unscored(), and does not wait.
void mark_unscored(Score* scores, u32 count, cudaStream_t stream);

/// CUB's device-wide algorithms on a stream of their own, with their scratch memory. Those that
/// return a value wait for it, and the others only queue their work. No count may be zero.
class DeviceAlgorithms {
 public:
  [[nodiscard]] const Stream& stream() const { return stream_; }

  u128 sum(const u64* terms, u32 count);

  /// Here alone, the count may be zero.
  void sum_each(const Sums* terms, u32 count, Sums* total);

  /// Copies, in order, the items that are not kNone. Returns how many there are.
  u32 select(const u32* items, u32 count, u32* selected);

  /// A stable radix sort of `items` by `keys`, least first.
  void sort(const u64* keys, const u32* items, u32 count, u32* sorted);

  /// An inclusive scan by saturating_add.
  void scan(const u64* terms, u32 count, u64* sums);

 private:
  template <class Algorithm>
  void run(const char* doing, Algorithm algorithm);
  template <class T>
  T fetch(const T* result) const;

  DeviceBuffer<std::byte> scratch_;
  DeviceBuffer<u128> sum_;
  DeviceBuffer<u32> selected_count_;
  DeviceBuffer<u64> sorted_keys_;
  Stream stream_;
};

}  // namespace fabevo::cuda
