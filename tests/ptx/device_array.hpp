#pragma once

#include <vector>

#include "kernels/backends/cuda/resources.hpp"

namespace fabevo::test {

template <class T>
class DeviceArray {
 public:
  /// Leaves the memory unwritten.
  explicit DeviceArray(std::size_t size) : size_(size) { buffer_.reserve(size); }

  explicit DeviceArray(const std::vector<T>& values) : DeviceArray(values.size()) {
    cuda::check(cudaMemcpy(data(), values.data(), size_ * sizeof(T), cudaMemcpyHostToDevice),
                "uploading");
  }

  [[nodiscard]] T* data() const { return buffer_.data(); }

  [[nodiscard]] std::vector<T> read() const {
    std::vector<T> values(size_);
    cuda::check(cudaMemcpy(values.data(), data(), size_ * sizeof(T), cudaMemcpyDeviceToHost),
                "downloading");
    return values;
  }

 private:
  std::size_t size_;
  cuda::DeviceBuffer<T> buffer_;
};

}  // namespace fabevo::test
