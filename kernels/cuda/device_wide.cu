#include <thrust/fill.h>
#include <thrust/system/cuda/execution_policy.h>
#include <thrust/system_error.h>

#include "kernels/cuda/device_wide.hpp"
#include "kernels/cuda/resources.hpp"

namespace fabevo::cuda {

void mark_unscored(Score* scores, u32 count, cudaStream_t stream) {
  try {
    thrust::fill_n(thrust::cuda::par_nosync.on(stream), scores, count, Score::unscored());
  } catch (const thrust::system_error& error) {
    check(static_cast<cudaError_t>(error.code().value()), "clearing scores");
  }
}

}  // namespace fabevo::cuda
