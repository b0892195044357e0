// Work on whole arrays in device memory. Thrust is slow to compile, so only this file's source
// includes it.
#pragma once

#include <cuda_runtime_api.h>

#include "kernels/common/score.hpp"

namespace fabevo::cuda {

/// Queues the filling of `scores` with Score::unscored(), and does not wait.
void mark_unscored(Score* scores, u32 count, cudaStream_t stream);

}  // namespace fabevo::cuda
