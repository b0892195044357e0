#include "kernels/problems/partition/coarse.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "kernels/common/arena.hpp"

namespace fabevo::partition {
namespace {

constexpr u32 kRowsPerTask = 16;

/// The power of two in units of which `total` is below 2^30. The spare bit takes the rounding.
double unit_for(double total) {
  return total > 0 ? std::ldexp(1.0, std::ilogb(total) + 1 - 30) : 1;
}

i32 nearest(double value) { return static_cast<i32>(value + std::copysign(0.5, value)); }

}  // namespace

CoarseArrays::CoarseArrays(const Items& items, ThreadPool& pool)
    : pair_(std::size_t{items.count} * whole_warps(items.count)),
      self_pair_(whole_warps(items.count)),
      load_(whole_warps(items.count)) {
  round_loads(items);
  round_pairs(items, pool);
}

void CoarseArrays::round_loads(const Items& items) {
  load_unit_ =
      unit_for(static_cast<double>(std::accumulate(items.load, items.load + items.count, i64{0})));
  for (u32 i = 0; i < items.count; ++i) {
    if (items.load[i] != 0)
      load_[i] = std::max(nearest(static_cast<double>(items.load[i]) / load_unit_), 1);
  }
}

void CoarseArrays::round_pairs(const Items& items, ThreadPool& pool) {
  std::vector<double> row_sums(items.count);
  pool.for_each(items.count, kRowsPerTask, [&](u32 a) {
    double sum = 0;
    for (u32 b = 0; b < items.count; ++b) sum += std::abs(static_cast<double>(items.pair_of(a, b)));
    row_sums[a] = sum;
  });
  pair_unit_ = unit_for(std::ranges::max(row_sums));

  constexpr i32 kStep = CoarseItems::kFamilyBits + 1;
  const double steps_per_unit = 1 / (pair_unit_ * kStep);
  const FamilyPair counted = items.family != nullptr ? ~FamilyPair{0} : 0;
  pool.for_each(items.count, kRowsPerTask, [&](u32 a) {
    i32* row = &pair_[std::size_t{a} * load_.size()];
    for (u32 b = 0; b < items.count; ++b) {
      const FamilyPair same = items.same_family(a, b) & counted;
      row[b] = (kStep * nearest(static_cast<double>(items.pair_of(a, b)) * steps_per_unit)) +
               (yield_of(same) != 0 ? CoarseItems::kSameYield : 0) +
               (setup_of(same) != 0 ? CoarseItems::kSameSetup : 0);
    }
    self_pair_[a] = row[a] & ~CoarseItems::kFamilyBits;
    row[a] = 0;
  });
}

}  // namespace fabevo::partition
