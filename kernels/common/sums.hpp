#pragma once

#include "kernels/common/portable.hpp"

namespace fabevo {

/// Several sums that ArrayLoops::sum_each takes in one pass.
struct Sums {
  static constexpr u32 kCount = 8;

  u64 of[kCount];  // NOLINT(modernize-avoid-c-arrays): device code has no std::array.

  FABEVO_HD friend Sums operator+(Sums a, const Sums& b) {
    FABEVO_UNROLL
    for (u32 i = 0; i < kCount; ++i) a.of[i] += b.of[i];
    return a;
  }
};

}  // namespace fabevo
