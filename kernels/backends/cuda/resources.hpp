// Owners of CUDA resources. A failed call throws BackendError.
#pragma once

#include <cuda_runtime_api.h>

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "fabevo/error.hpp"
#include "kernels/backends/cuda/devices.hpp"

namespace fabevo::cuda {

/// The latest CUDA version that the driver serves, such as 12040 for 12.4, or zero if there is
/// none.
inline int driver_version() {
  int version = 0;
  return cudaDriverGetVersion(&version) == cudaSuccess ? version : 0;
}

inline std::string describe_old_driver() {
  const auto text = [](int version) {
    return std::to_string(version / 1000) + "." + std::to_string(version % 1000 / 10);
  };
  const std::string served = text(driver_version());
  return "the NVIDIA driver is too old: it serves CUDA " + served + ", and fabevo was built with " +
         text(CUDART_VERSION) + "; update the driver, or build with a toolkit no later than " +
         served;
}

inline void check(cudaError_t status, const char* doing) {
  if (status == cudaSuccess) return;
  cudaGetLastError();  // The error is cleared, or a later launch would be blamed for it.
  const bool is_old = status == cudaErrorUnsupportedPtxVersion;
  throw BackendError(std::string("cuda failed while ") + doing + ": " +
                     (is_old ? describe_old_driver() : cudaGetErrorString(status)));
}

/// Clears the error of a call in a destructor, which cannot throw. If such a call fails, the
/// context is lost, and the resource with it.
inline void check_release(cudaError_t status) {
  if (status != cudaSuccess) cudaGetLastError();
}

/// The allocator and deleter of device memory.
struct DeviceMemory {
  static void* allocate(std::size_t bytes) {
    void* memory = nullptr;
    check(cudaMalloc(&memory, bytes), "allocating device memory");
    return memory;
  }
  void operator()(void* memory) const { check_release(cudaFree(memory)); }
};

/// Host memory that copies can use in the background, and that kernels can read.
struct PinnedMemory {
  static void* allocate(std::size_t bytes) {
    void* memory = nullptr;
    check(cudaHostAlloc(&memory, bytes, cudaHostAllocMapped), "allocating pinned memory");
    return memory;
  }
  void operator()(void* memory) const { check_release(cudaFreeHost(memory)); }
};

/// An array that only ever grows, so that a search allocates in its first generation alone.
template <class T, class Memory>
class Buffer {
 public:
  /// The contents are lost if the buffer has to grow.
  T* reserve(std::size_t count) {
    if (count > capacity_) {
      memory_.reset();
      capacity_ = 0;
      memory_.reset(Memory::allocate(count * sizeof(T)));
      capacity_ = count;
    }
    return data();
  }

  [[nodiscard]] T* data() const { return static_cast<T*>(memory_.get()); }

 private:
  std::unique_ptr<void, Memory> memory_;
  std::size_t capacity_ = 0;
};

/// A Buffer in device memory.
template <class T>
using DeviceBuffer = Buffer<T, DeviceMemory>;
/// A Buffer in pinned host memory.
template <class T>
using PinnedBuffer = Buffer<T, PinnedMemory>;

/// A CUDA stream. Declare it after the buffers that it uses: it waits for its work when it is
/// destroyed.
class Stream {
 public:
  Stream() { check(cudaStreamCreate(&stream_), "creating a stream"); }
  Stream(const Stream&) = delete;
  Stream& operator=(const Stream&) = delete;
  ~Stream() {
    check_release(cudaStreamSynchronize(stream_));
    check_release(cudaStreamDestroy(stream_));
  }

  [[nodiscard]] cudaStream_t get() const { return stream_; }

  template <class T>
  void upload(T* device, const T* host, std::size_t count) const {
    check(cudaMemcpyAsync(device, host, count * sizeof(T), cudaMemcpyHostToDevice, stream_),
          "copying to the device");
  }

  template <class T>
  void download(T* host, const T* device, std::size_t count) const {
    check(cudaMemcpyAsync(host, device, count * sizeof(T), cudaMemcpyDeviceToHost, stream_),
          "copying from the device");
  }

  [[nodiscard]] bool idle() const {
    const cudaError_t status = cudaStreamQuery(stream_);
    if (status == cudaErrorNotReady) return false;
    check(status, "running a kernel");
    return true;
  }

  void wait() const { check(cudaStreamSynchronize(stream_), "running a kernel"); }

 private:
  cudaStream_t stream_ = nullptr;
};

/// Makes a GPU the calling thread's current one for as long as this lives. The thread may be that
/// of a program with CUDA work of its own, so it then gets back the GPU that it had.
class CurrentDevice {
 public:
  explicit CurrentDevice(int device) : device_(device) {
    check(cudaGetDevice(&callers_), "asking for the current GPU");
    if (callers_ != device_) check(cudaSetDevice(device_), "selecting the GPU");
  }
  CurrentDevice(const CurrentDevice&) = delete;
  CurrentDevice& operator=(const CurrentDevice&) = delete;
  ~CurrentDevice() {
    if (callers_ != device_ && restores_callers_device) check_release(cudaSetDevice(callers_));
  }

  [[nodiscard]] int number() const { return device_; }

  [[nodiscard]] int attribute(cudaDeviceAttr which) const {
    int value = 0;
    check(cudaDeviceGetAttribute(&value, which, device_), "describing the GPU");
    return value;
  }

 private:
  int device_;
  int callers_ = 0;
};

/// The uploader of the cuda back end: given to a problem's `kernel_data`, it copies the arrays to
/// a device, and owns the copies.
class DeviceArrays {
 public:
  explicit DeviceArrays(int device) : device_(device) {}

  template <class Vector, class T = typename Vector::value_type>
  const T* operator()(const Vector& values) {
    if (values.empty()) return nullptr;
    const CurrentDevice current(device_);
    const std::size_t bytes = values.size() * sizeof(T);
    std::byte* copy = arrays_.emplace_back().reserve(bytes);
    check(cudaMemcpy(copy, values.data(), bytes, cudaMemcpyHostToDevice), "uploading the problem");
    return reinterpret_cast<const T*>(copy);
  }

 private:
  int device_;
  std::vector<DeviceBuffer<std::byte>> arrays_;
};

}  // namespace fabevo::cuda
