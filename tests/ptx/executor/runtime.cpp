// The functions of the CUDA runtime that our code, CUB and Thrust call. Any other fails to link.
#include <string_view>

#include "tests/ptx/executor/driver.hpp"
#include "tests/ptx/executor/fault.hpp"

namespace {

using fabevo::u32;
using fabevo::ptx::Driver;
using fabevo::ptx::fault;

Driver& driver() { return Driver::instance(); }

/// For a body that cannot fail.
template <class Body>
cudaError_t call(const char* name, Body body) {
  return driver().call(name, [&] {
    body();
    return cudaSuccess;
  });
}

struct Configuration {
  dim3 grid;
  dim3 block;
  std::size_t shared_bytes;
  cudaStream_t stream;
};

thread_local std::vector<Configuration> configurations;

// The device is a small one of compute capability 7.5.
constexpr int kThreadsPerMultiprocessor = 1024;
constexpr int kBlocksPerMultiprocessor = 16;

int driver_version() {
  const int version = driver().machine().driver_version;
  return version != 0 ? version : CUDART_VERSION;
}

int attribute_value(cudaDeviceAttr attribute) {
  switch (attribute) {
    case cudaDevAttrMultiProcessorCount:
      return driver().machine().multiprocessors;
    case cudaDevAttrMaxThreadsPerMultiProcessor:
      return 1024;
    case cudaDevAttrComputeCapabilityMajor:
      return 7;
    case cudaDevAttrComputeCapabilityMinor:
      return 5;
    case cudaDevAttrMaxGridDimX:
      return 0x7FFFFFFF;
    case cudaDevAttrMaxSharedMemoryPerBlock:
      return Driver::kSharedBytesPerBlock;
    case cudaDevAttrMaxSharedMemoryPerBlockOptin:
      return Driver::kSharedBytesOptIn;
    default:
      fault("unknown runtime call: cudaDeviceGetAttribute({})", static_cast<int>(attribute));
  }
}

}  // namespace

// NOLINTBEGIN(bugprone-reserved-identifier,readability-inconsistent-declaration-parameter-name)
extern "C" {

void** __cudaRegisterFatBinary(void* binary) {
  return static_cast<void**>(
      driver().add_module(fabevo::ptx::ptx_in_fat_binary(binary, Driver::architecture())));
}
void __cudaRegisterFatBinaryEnd(void** /*module*/) {}
void __cudaUnregisterFatBinary(void** /*module*/) {}
char __cudaInitModule(void** /*module*/) { return 1; }

void __cudaRegisterFunction(void** module, const char* function, char* /*device_function*/,
                            const char* name, int /*thread_limit*/, uint3* /*thread*/,
                            uint3* /*block*/, dim3* /*block_size*/, dim3* /*grid_size*/,
                            int* /*warp_size*/) {
  driver().add_function(static_cast<void*>(module), function, name);
}

void __cudaRegisterVar(void** /*module*/, char* /*host*/, char* /*device*/, const char* /*name*/,
                       int /*external*/, std::size_t /*bytes*/, int /*constant*/, int /*global*/) {}

unsigned __cudaPushCallConfiguration(dim3 grid, dim3 block, std::size_t shared_bytes,
                                     cudaStream_t stream) {
  configurations.push_back({grid, block, shared_bytes, stream});
  return 0;
}

cudaError_t __cudaPopCallConfiguration(dim3* grid, dim3* block, std::size_t* shared_bytes,
                                       void* stream) {
  const Configuration last = configurations.back();
  configurations.pop_back();
  *grid = last.grid;
  *block = last.block;
  *shared_bytes = last.shared_bytes;
  *static_cast<cudaStream_t*>(stream) = last.stream;
  return cudaSuccess;
}

cudaError_t cudaLaunchKernel(const void* function, dim3 grid, dim3 block, void** arguments,
                             std::size_t shared_bytes, cudaStream_t stream) {
  const fabevo::ptx::Shape shape{
      {grid.x, grid.y, grid.z}, {block.x, block.y, block.z}, static_cast<u32>(shared_bytes)};
  return call(__func__, [&] { driver().launch(function, shape, arguments, stream); });
}

// CUDA 12.0 has no handles for kernels.
#if CUDART_VERSION >= 12010
cudaError_t __cudaGetKernel(cudaKernel_t* kernel, const void* function) {
  *kernel = static_cast<cudaKernel_t>(const_cast<void*>(function));
  return cudaSuccess;
}

cudaError_t __cudaLaunchKernel(cudaKernel_t kernel, dim3 grid, dim3 block, void** arguments,
                               std::size_t shared_bytes, cudaStream_t stream) {
  return cudaLaunchKernel(kernel, grid, block, arguments, shared_bytes, stream);
}
#endif

cudaError_t cudaFuncGetAttributes(cudaFuncAttributes* attributes, const void* function) {
  if (driver_version() < CUDART_VERSION) return cudaErrorUnsupportedPtxVersion;
  return call(__func__, [&] {
    const fabevo::ptx::Kernel& kernel = driver().kernel(function);
    *attributes = {};
    attributes->ptxVersion = attributes->binaryVersion = kernel.architecture;
    attributes->sharedSizeBytes = kernel.static_shared_bytes;
    attributes->maxThreadsPerBlock =
        static_cast<int>(std::min(kernel.source->max_threads, Driver::kMaxThreadsPerBlock));
  });
}

cudaError_t cudaFuncSetAttribute(const void* function, cudaFuncAttribute attribute, int value) {
  if (attribute != cudaFuncAttributeMaxDynamicSharedMemorySize) {
    fault("unknown runtime call: cudaFuncSetAttribute({})", static_cast<int>(attribute));
  }
  return call(__func__, [&] { driver().kernel(function).dynamic_shared_opt_in = value; });
}

cudaError_t cudaOccupancyMaxActiveBlocksPerMultiprocessorWithFlags(
    int* blocks, const void* function, int threads, std::size_t shared_bytes, unsigned /*flags*/) {
  return call(__func__, [&] {
    const std::size_t shared =
        std::max<std::size_t>(shared_bytes + driver().kernel(function).static_shared_bytes, 1);
    *blocks = std::min({kBlocksPerMultiprocessor, kThreadsPerMultiprocessor / threads,
                        static_cast<int>(Driver::kSharedBytesOptIn / shared)});
  });
}

cudaError_t cudaDriverGetVersion(int* version) {
  *version = driver_version();
  return cudaSuccess;
}

cudaError_t cudaGetDeviceCount(int* count) {
  // A runtime works with any driver of its own major version.
  if (driver_version() / 1000 < CUDART_VERSION / 1000) return cudaErrorInsufficientDriver;
  return call(__func__, [&] { *count = driver().machine().devices; });
}

cudaError_t cudaGetDevice(int* device) {
  return call(__func__, [&] { *device = Driver::current_device; });
}

cudaError_t cudaSetDevice(int device) {
  return driver().call(__func__, [&] {
    if (device < 0 || device >= driver().machine().devices) return cudaErrorInvalidDevice;
    Driver::current_device = device;
    return cudaSuccess;
  });
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp* properties, int /*device*/) {
  return call(__func__, [&] {
    *properties = {};
    std::string_view("PTX executor (not a GPU)")
        .copy(properties->name, sizeof properties->name - 1);
    properties->major = attribute_value(cudaDevAttrComputeCapabilityMajor);
    properties->minor = attribute_value(cudaDevAttrComputeCapabilityMinor);
    properties->multiProcessorCount = driver().machine().multiprocessors;
    properties->totalGlobalMem = driver().machine().memory_bytes;
  });
}

cudaError_t cudaDeviceGetAttribute(int* value, cudaDeviceAttr attribute, int /*device*/) {
  return call(__func__, [&] { *value = attribute_value(attribute); });
}

cudaError_t cudaMemGetInfo(std::size_t* free, std::size_t* total) {
  return call(__func__, [&] {
    *free = driver().free_bytes();
    *total = driver().machine().memory_bytes;
  });
}

cudaError_t cudaMalloc(void** address, std::size_t bytes) {
  return driver().call(__func__, [&] { return driver().allocate(address, bytes, false); });
}

cudaError_t cudaHostAlloc(void** address, std::size_t bytes, unsigned /*flags*/) {
  return driver().call(__func__, [&] { return driver().allocate(address, bytes, true); });
}

cudaError_t cudaFree(void* address) {
  return driver().release(__func__, [&] { driver().free(address, false); });
}

cudaError_t cudaFreeHost(void* address) {
  return driver().release(__func__, [&] { driver().free(address, true); });
}

cudaError_t cudaHostGetDevicePointer(void** device, void* host, unsigned /*flags*/) {
  return driver().call(__func__, [&] {
    *device = std::bit_cast<void*>(driver().mapped_address(host));
    return *device != nullptr ? cudaSuccess : cudaErrorInvalidValue;
  });
}

cudaError_t cudaMemcpy(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind) {
  return call(__func__, [&] {
    driver().copy(to, from, bytes, kind, nullptr);
    driver().wait(nullptr);
  });
}

cudaError_t cudaMemcpyAsync(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind,
                            cudaStream_t stream) {
  return call(__func__, [&] { driver().copy(to, from, bytes, kind, stream); });
}

cudaError_t cudaMemsetAsync(void* to, int value, std::size_t bytes, cudaStream_t stream) {
  return call(__func__, [&] { driver().fill(to, value, bytes, stream); });
}

cudaError_t cudaStreamCreate(cudaStream_t* stream) {
  return call(__func__, [&] { *stream = driver().create_stream(); });
}

cudaError_t cudaStreamDestroy(cudaStream_t stream) {
  return driver().release(__func__, [&] { driver().destroy_stream(stream); });
}

cudaError_t cudaStreamQuery(cudaStream_t stream) {
  return driver().call(__func__, [&] {
    driver().trace({fabevo::ptx::Event::kPoll, stream});
    return driver().poll(stream) ? cudaSuccess : cudaErrorNotReady;
  });
}

cudaError_t cudaStreamSynchronize(cudaStream_t stream) {
  return call(__func__, [&] {
    driver().trace({fabevo::ptx::Event::kSynchronize, stream});
    driver().wait(stream);
  });
}

cudaError_t cudaDeviceSynchronize() {
  return call(__func__, [&] { driver().wait(nullptr); });
}

cudaError_t cudaPeekAtLastError() { return Driver::last_error; }
cudaError_t cudaGetLastError() { return std::exchange(Driver::last_error, cudaSuccess); }

const char* cudaGetErrorString(cudaError_t error) {
  if (error == cudaErrorMemoryAllocation) return "out of memory";
  return error == cudaErrorLaunchFailure ? "unspecified launch failure"
                                         : "an error of the PTX executor";
}

const char* cudaGetErrorName(cudaError_t error) { return cudaGetErrorString(error); }

}  // extern "C"
// NOLINTEND(bugprone-reserved-identifier,readability-inconsistent-declaration-parameter-name)
