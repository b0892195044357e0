#pragma once

#include <span>
#include <vector>

#include "kernels/common/portable.hpp"

namespace fabevo::warehouse {

/// A view's rows, counted or estimated.
struct Count {
  u64 rows = 0;
  bool exact = true;
};

/// The exact count of distinct keys, which are hashes or sums of hashes. `scratch` is resized.
u64 count_distinct(std::span<const u64> keys, std::vector<u64>& scratch);

/// Counts distinct keys: in a hash set while that is small, then in a HyperLogLog sketch with a
/// standard error of 0.29%. The result does not depend on the order of the keys.
class DistinctCounter {
 public:
  static constexpr u32 kSketchBits = 17;
  static constexpr std::size_t kSketchBytes = std::size_t{1} << kSketchBits;

  /// The set may grow to `set_bytes`, at 16 for each key.
  explicit DistinctCounter(std::size_t set_bytes) : set_bytes_(set_bytes) {}

  void add(std::span<const u64> keys);

  [[nodiscard]] Count count() const;

 private:
  /// Stops at a key that would fill more than half the set, and returns the keys that are left.
  std::span<const u64> fill_set(std::span<const u64> keys);
  void make_room();

  std::size_t set_bytes_;
  std::vector<u64> slots_;  // Open addressing. Zero is a free slot.
  std::size_t members_ = 0;
  std::vector<std::uint8_t> ranks_;  // The HyperLogLog registers. Empty until the set is given up.
};

}  // namespace fabevo::warehouse
