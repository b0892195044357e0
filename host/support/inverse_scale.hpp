#pragma once

#include <algorithm>

#include "kernels/common/portable.hpp"

namespace fabevo {

/// A count that falls as a problem grows: total / size, kept from `min` to `max`. Where those two
/// conflict, `max` holds.
struct InverseScale {
  u32 total;
  u32 min;
  u32 max;

  [[nodiscard]] u32 at(double size) const {
    return static_cast<u32>(std::min<double>(std::max<double>(total / size, min), max));
  }
};

}  // namespace fabevo
