#pragma once

#include "host/problems/similarity/model.hpp"
#include "kernels/common/genome.hpp"

namespace fabevo::similarity {

/// Starts each batch with the first order left, and fills it with those most like its members.
Genome fill_greedily(const Matrix& matrix, u32 size);

}  // namespace fabevo::similarity
