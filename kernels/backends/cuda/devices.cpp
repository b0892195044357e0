#include "kernels/backends/cuda/devices.hpp"

#include <utility>

#include "fabevo/error.hpp"

#if FABEVO_HAS_CUDA
#include "kernels/backends/cuda/resources.hpp"
#endif

namespace fabevo::cuda {

#if FABEVO_HAS_CUDA
DeviceSearch find_devices() {
  int count = 0;
  const cudaError_t status = cudaGetDeviceCount(&count);
  if (status == cudaErrorInsufficientDriver) {
    if (driver_version() == 0) return {{}, "no NVIDIA driver was found"};
    return {{}, describe_old_driver(), true};
  }
  if (status == cudaErrorNoDevice || (status == cudaSuccess && count == 0)) {
    return {{}, "the NVIDIA driver reports no GPU"};
  }
  try {
    check(status, "counting GPUs");
    DeviceSearch found;
    for (int device = 0; device < count; ++device) {
      cudaDeviceProp properties{};
      check(cudaGetDeviceProperties(&properties, device), "describing a GPU");
      found.devices.push_back({properties.name, (10 * properties.major) + properties.minor,
                               properties.multiProcessorCount, properties.totalGlobalMem});
    }
    return found;
  } catch (const BackendError& error) {
    return {{}, error.what(), true};
  }
}
#else
DeviceSearch find_devices() {
  return {{}, "this build of fabevo was made without CUDA: " FABEVO_WHY_NO_CUDA};
}
#endif

void require_device(const DeviceSearch& found, int device) {
  if (found.devices.empty()) throw BackendError("cannot use cuda: " + found.why_none);
  if (device < 0 || std::cmp_greater_equal(device, found.devices.size())) {
    throw BackendError("cannot use cuda: there is no GPU " + std::to_string(device) +
                       "; the last is " + std::to_string(found.devices.size() - 1));
  }
}

}  // namespace fabevo::cuda
