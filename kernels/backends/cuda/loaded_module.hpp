// Kernels that were compiled after fabevo was. The runtime of CUDA 12.0 cannot load those, so these
// calls go to the driver, which the runtime has already opened.
#pragma once

#include <cuda.h>

#include <string>

#include "kernels/backends/cuda/module_code.hpp"
#include "kernels/backends/cuda/resources.hpp"
#include "kernels/common/portable.hpp"

namespace fabevo::cuda {

/// A module on one GPU. A failed call throws BackendError.
class LoadedModule {
 public:
  /// Loads the machine code or, if there is none or the driver cannot use it, the PTX.
  LoadedModule(const ModuleCode& code, const CurrentDevice& device);
  LoadedModule(const LoadedModule&) = delete;
  LoadedModule& operator=(const LoadedModule&) = delete;
  ~LoadedModule();

  [[nodiscard]] CUfunction function(const char* name) const;

  /// How many blocks of a kernel the GPU runs at once.
  [[nodiscard]] u32 resident_blocks(CUfunction kernel, u32 threads, std::size_t shared_bytes) const;

  void launch(CUfunction kernel, u32 blocks, u32 threads, std::size_t shared_bytes,
              cudaStream_t stream, void** arguments) const;

 private:
  /// The driver's functions.
  struct Driver {
    Driver();
    void check(CUresult status, const char* doing) const;

    decltype(&cuGetErrorString) describe;
    decltype(&cuModuleLoadData) load;
    decltype(&cuModuleUnload) unload;
    decltype(&cuModuleGetFunction) find;
    decltype(&cuOccupancyMaxActiveBlocksPerMultiprocessor) occupancy;
    decltype(&cuLaunchKernel) launch;
  };

  Driver driver_;
  int device_;
  u32 multiprocessors_;
  CUmodule module_ = nullptr;
};

}  // namespace fabevo::cuda
