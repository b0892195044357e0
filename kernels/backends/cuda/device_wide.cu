#include <thrust/fill.h>
#include <thrust/system/cuda/execution_policy.h>
#include <thrust/system_error.h>

#include <atomic>

#include "kernels/backends/cuda/device_wide.hpp"
#include "kernels/backends/cuda/resources.hpp"

namespace fabevo::cuda {

void mark_unscored(Score* scores, u32 count, cudaStream_t stream) {
  // If CUB throws while it first describes a device, it leaves a lock that is never released.
  static std::atomic<bool> locked = false;
  if (locked) throw BackendError("cuda failed earlier while setting up");
  try {
    thrust::fill_n(thrust::cuda::par_nosync.on(stream), scores, count, Score::unscored());
  } catch (const thrust::system_error& error) {
    check(static_cast<cudaError_t>(error.code().value()), "clearing scores");
  } catch (const std::runtime_error& error) {
    locked = true;
    throw BackendError(std::string("cuda failed while setting up: ") + error.what());
  }
}

}  // namespace fabevo::cuda
