// What the rest of the code may know of CUDA. This header needs no CUDA header.
#pragma once

#include <atomic>
#include <cstddef>
#include <string>
#include <vector>

namespace fabevo::cuda {

/// Whether this build has the cuda back end.
inline constexpr bool kBuilt = FABEVO_HAS_CUDA;

/// Whether a thread goes back to the GPU that it had, after work on another. A program with no
/// other use of CUDA clears this, since going back to GPU 0 would take memory there for a context.
inline std::atomic<bool> restores_callers_device = true;

/// One GPU.
struct Device {
  std::string name;
  int capability;  ///< 75 for compute capability 7.5.
  int multiprocessors;
  std::size_t memory_bytes;
};

/// The GPUs that were found, or why there are none.
struct DeviceSearch {
  std::vector<Device> devices;
  std::string why_none;   ///< Set if there are no devices.
  bool is_fault = false;  ///< The reason is one that a machine without a GPU would not give.
};

DeviceSearch find_devices();

/// Throws BackendError, with the reason, unless there is a GPU of this number.
void require_device(const DeviceSearch& found, int device);

}  // namespace fabevo::cuda
