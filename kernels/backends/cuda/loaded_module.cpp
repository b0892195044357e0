#include "kernels/backends/cuda/loaded_module.hpp"

#include <algorithm>

namespace fabevo::cuda {
namespace {

template <class Function>
Function driver_function(const char* name) {
  void* address = nullptr;
#if CUDART_VERSION >= 12050
  constexpr unsigned kOldestCuda = 12000;  // These functions have not changed since.
  const cudaError_t status =
      cudaGetDriverEntryPointByVersion(name, &address, kOldestCuda, cudaEnableDefault, nullptr);
#else
  const cudaError_t status = cudaGetDriverEntryPoint(name, &address, cudaEnableDefault, nullptr);
#endif
  check(status, "opening the driver");
  if (address == nullptr) throw BackendError(std::string("the NVIDIA driver has no ") + name);
  return reinterpret_cast<Function>(address);
}

}  // namespace

LoadedModule::Driver::Driver()
    : describe(driver_function<decltype(describe)>("cuGetErrorString")),
      load(driver_function<decltype(load)>("cuModuleLoadData")),
      unload(driver_function<decltype(unload)>("cuModuleUnload")),
      find(driver_function<decltype(find)>("cuModuleGetFunction")),
      occupancy(
          driver_function<decltype(occupancy)>("cuOccupancyMaxActiveBlocksPerMultiprocessor")),
      launch(driver_function<decltype(launch)>("cuLaunchKernel")) {}

void LoadedModule::Driver::check(CUresult status, const char* doing) const {
  if (status == CUDA_SUCCESS) return;
  const char* text = nullptr;
  if (describe(status, &text) != CUDA_SUCCESS) text = "an unknown error";
  throw BackendError(std::string("cuda failed while ") + doing + ": " + text);
}

LoadedModule::LoadedModule(const ModuleCode& code, const CurrentDevice& device)
    : device_(device.number()), multiprocessors_(device.attribute(cudaDevAttrMultiProcessorCount)) {
  // The driver works on the thread's context, which only this call is sure to have set.
  check(cudaSetDevice(device_), "selecting the GPU");
  CUresult status = CUDA_ERROR_NO_BINARY_FOR_GPU;
  if (!code.machine_code.empty()) status = driver_.load(&module_, code.machine_code.data());
  if (status == CUDA_ERROR_NO_BINARY_FOR_GPU) status = driver_.load(&module_, code.ptx.c_str());
  driver_.check(status, "loading the model");
}

/// If a call fails here, the context is lost, and the module with it.
LoadedModule::~LoadedModule() {
  int callers = device_;
  check_release(cudaGetDevice(&callers));
  check_release(cudaSetDevice(device_));
  static_cast<void>(driver_.unload(module_));
  if (callers != device_ && restores_callers_device) check_release(cudaSetDevice(callers));
}

CUfunction LoadedModule::function(const char* name) const {
  CUfunction found = nullptr;
  driver_.check(driver_.find(&found, module_, name), "finding a kernel");
  return found;
}

u32 LoadedModule::resident_blocks(CUfunction kernel, u32 threads, std::size_t shared_bytes) const {
  int blocks = 0;
  driver_.check(driver_.occupancy(&blocks, kernel, static_cast<int>(threads), shared_bytes),
                "sizing a kernel");
  return std::max(blocks, 1) * multiprocessors_;
}

void LoadedModule::launch(CUfunction kernel, u32 blocks, u32 threads, std::size_t shared_bytes,
                          cudaStream_t stream, void** arguments) const {
  driver_.check(driver_.launch(kernel, blocks, 1, 1, threads, 1, 1,
                               static_cast<unsigned>(shared_bytes), stream, arguments, nullptr),
                "launching a kernel");
}

}  // namespace fabevo::cuda
