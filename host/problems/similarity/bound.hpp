#pragma once

#include "host/problems/similarity/model.hpp"

namespace fabevo::similarity {

/// An upper bound on the sum of similarities within batches of at most `size` orders: no order can
/// do better than to share a batch with its size - 1 nearest neighbours.
double similarity_upper_bound(const Matrix& matrix, u32 size);

}  // namespace fabevo::similarity
