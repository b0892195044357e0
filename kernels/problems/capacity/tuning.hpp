#pragma once

#include "kernels/common/portable.hpp"

namespace fabevo::capacity {

/// The tuning values of the local search.
struct SearchTuning {
  /// An exchange lowers up to this many products, and offers their hours to up to as many others.
  u32 max_exchanged = 3;

  /// An exchange lowers a product by up to 2^-d of its range, with d drawn below this, so that
  /// both coarse and fine steps are tried.
  u32 depth_bits = 10;
};

}  // namespace fabevo::capacity
