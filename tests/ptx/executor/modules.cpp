// The driver's functions for modules that are loaded as the program runs.
#include <cuda.h>

#include <string_view>

#include "tests/ptx/executor/driver.hpp"
#include "tests/ptx/executor/fault.hpp"

namespace fabevo::ptx {
namespace {

/// The runtime and the driver have the same numbers for their errors.
CUresult result_of(cudaError_t status) {
  Driver::last_error = cudaSuccess;  // The runtime does not hear of the driver's.
  return static_cast<CUresult>(status);
}

template <class Body>
CUresult driver_call(const char* name, Body body) {
  return result_of(Driver::instance().call(name, [&] {
    body();
    return cudaSuccess;
  }));
}

CUresult describe(CUresult error, const char** text) {
  *text = cudaGetErrorString(static_cast<cudaError_t>(error));
  return CUDA_SUCCESS;
}

/// The executor is a GPU that no machine code is for.
CUresult load(CUmodule* module, const void* image) {
  const std::string_view text(static_cast<const char*>(image));
  if (text.starts_with("\177ELF")) return CUDA_ERROR_NO_BINARY_FOR_GPU;
  return driver_call("cuModuleLoadData", [&] {
    *module = static_cast<CUmodule>(Driver::instance().load_module(text));
  });
}

CUresult unload(CUmodule module) {
  return result_of(Driver::instance().release("cuModuleUnload",
                                              [&] { Driver::instance().unload_module(module); }));
}

CUresult find(CUfunction* function, CUmodule module, const char* name) {
  return driver_call("cuModuleGetFunction", [&] {
    *function = static_cast<CUfunction>(Driver::instance().find_function(module, name));
  });
}

CUresult occupancy(int* blocks, CUfunction function, int threads, std::size_t shared_bytes) {
  return result_of(cudaOccupancyMaxActiveBlocksPerMultiprocessorWithFlags(blocks, function, threads,
                                                                          shared_bytes, 0));
}

CUresult launch(CUfunction function, unsigned blocks_x, unsigned blocks_y, unsigned blocks_z,
                unsigned threads_x, unsigned threads_y, unsigned threads_z, unsigned shared_bytes,
                CUstream stream, void** arguments, void** /*extra*/) {
  const Shape shape{
      {blocks_x, blocks_y, blocks_z}, {threads_x, threads_y, threads_z}, shared_bytes};
  return driver_call("cuLaunchKernel",
                     [&] { Driver::instance().launch(function, shape, arguments, stream); });
}

cudaError_t entry_point(std::string_view name, void** address) {
  const auto of = []<class Real>(Real* /*real*/, Real* ours) {
    return reinterpret_cast<void*>(ours);
  };
  const std::map<std::string_view, void*> functions{
      {"cuGetErrorString", of(decltype(&cuGetErrorString){}, describe)},
      {"cuModuleLoadData", of(decltype(&cuModuleLoadData){}, load)},
      {"cuModuleUnload", of(decltype(&cuModuleUnload){}, unload)},
      {"cuModuleGetFunction", of(decltype(&cuModuleGetFunction){}, find)},
      {"cuOccupancyMaxActiveBlocksPerMultiprocessor",
       of(decltype(&cuOccupancyMaxActiveBlocksPerMultiprocessor){}, occupancy)},
      {"cuLaunchKernel", of(decltype(&cuLaunchKernel){}, launch)}};
  if (!functions.contains(name)) fault("unknown driver call: {}", name);
  return Driver::instance().call("cudaGetDriverEntryPoint", [&] {
    *address = functions.at(name);
    return cudaSuccess;
  });
}

}  // namespace
}  // namespace fabevo::ptx

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
#if CUDART_VERSION >= 12050
extern "C" cudaError_t cudaGetDriverEntryPointByVersion(
    const char* name, void** address, unsigned /*version*/, unsigned long long /*flags*/,
    cudaDriverEntryPointQueryResult* /*found*/) {
  return fabevo::ptx::entry_point(name, address);
}
#else
extern "C" cudaError_t cudaGetDriverEntryPoint(const char* name, void** address,
                                               unsigned long long /*flags*/,
                                               cudaDriverEntryPointQueryResult* /*found*/) {
  return fabevo::ptx::entry_point(name, address);
}
#endif
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
