#include <cub/device/device_radix_sort.cuh>
#include <cub/device/device_reduce.cuh>
#include <cub/device/device_scan.cuh>

#include "tests/ptx/device_array.hpp"
#include "tests/ptx/probes.hpp"

namespace fabevo::test {
namespace {

/// CUB is called once to size its scratch memory, and once to work.
template <class Algorithm>
void with_scratch(Algorithm algorithm) {
  std::size_t bytes = 0;
  cuda::check(algorithm(nullptr, bytes), "sizing");
  const DeviceArray<std::byte> scratch(bytes);
  cuda::check(algorithm(scratch.data(), bytes), "running");
}

}  // namespace

std::vector<u32> device_sort(const std::vector<u32>& keys) {
  const DeviceArray<u32> in(keys);
  const DeviceArray<u32> out(keys.size());
  with_scratch([&](void* scratch, std::size_t& bytes) {
    return cub::DeviceRadixSort::SortKeys(scratch, bytes, in.data(), out.data(),
                                          static_cast<int>(keys.size()));
  });
  return out.read();
}

std::vector<u32> device_running_sum(const std::vector<u32>& values) {
  const DeviceArray<u32> in(values);
  const DeviceArray<u32> out(values.size());
  with_scratch([&](void* scratch, std::size_t& bytes) {
    return cub::DeviceScan::InclusiveSum(scratch, bytes, in.data(), out.data(),
                                         static_cast<int>(values.size()));
  });
  return out.read();
}

i64 device_arg_min(const std::vector<u32>& values) {
  const DeviceArray<u32> in(values);
  const DeviceArray<cub::KeyValuePair<int, u32>> out(1);
  with_scratch([&](void* scratch, std::size_t& bytes) {
  // The form that CUDA 12 has too.
#pragma nv_diag_suppress 1444
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"
    return cub::DeviceReduce::ArgMin(scratch, bytes, in.data(), out.data(),
                                     static_cast<int>(values.size()));
  });
  return out.read()[0].key;
}

}  // namespace fabevo::test
