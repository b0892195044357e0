#pragma once

#include <CoinFinite.hpp>
#include <algorithm>

namespace fabevo::milp {

/// A bound of a row or column as Clp takes it: infinity becomes the largest double.
inline double clp_bound(double value) { return std::clamp(value, -COIN_DBL_MAX, COIN_DBL_MAX); }

}  // namespace fabevo::milp
