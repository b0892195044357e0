#include <thrust/fill.h>
#include <thrust/system/cuda/execution_policy.h>
#include <thrust/system_error.h>

#include <atomic>
#include <cub/device/device_radix_sort.cuh>
#include <cub/device/device_reduce.cuh>
#include <cub/device/device_scan.cuh>
#include <cub/device/device_select.cuh>

#include "kernels/backends/cuda/device_wide.hpp"

namespace fabevo::cuda {
namespace {

/// If CUB throws while it first describes a device, it leaves a lock that is never released.
std::atomic<bool> cub_is_locked = false;

/// Runs a call of Thrust or CUB, and turns what it throws into a BackendError.
template <class Call>
void translate_errors(const char* doing, Call call) {
  if (cub_is_locked) throw BackendError("cuda failed earlier while setting up");
  try {
    call();
  } catch (const BackendError&) {
    throw;
  } catch (const thrust::system_error& error) {
    check(static_cast<cudaError_t>(error.code().value()), doing);
  } catch (const std::runtime_error& error) {
    cub_is_locked = true;
    throw BackendError(std::string("cuda failed while setting up: ") + error.what());
  }
}

template <class T>
struct Add {
  __device__ T operator()(const T& a, const T& b) const { return a + b; }
};

struct SaturatingAdd {
  __device__ u64 operator()(u64 a, u64 b) const { return saturating_add(a, b); }
};

struct IsItem {
  __device__ bool operator()(u32 item) const { return item != kNone; }
};

}  // namespace

void mark_unscored(Score* scores, u32 count, cudaStream_t stream) {
  translate_errors("clearing scores", [&] {
    thrust::fill_n(thrust::cuda::par_nosync.on(stream), scores, count, Score::unscored());
  });
}

/// CUB is called once to size its scratch memory, and once to work.
template <class Algorithm>
void DeviceAlgorithms::run(const char* doing, Algorithm algorithm) {
  translate_errors(doing, [&] {
    std::size_t bytes = 0;
    check(algorithm(nullptr, bytes), doing);
    check(algorithm(scratch_.reserve(bytes), bytes), doing);
  });
}

template <class T>
T DeviceAlgorithms::fetch(const T* result) const {
  T value{};
  stream_.download(&value, result, 1);
  stream_.wait();
  return value;
}

u128 DeviceAlgorithms::sum(const u64* terms, u32 count) {
  run("summing", [&](void* scratch, std::size_t& bytes) {
    return cub::DeviceReduce::Reduce(scratch, bytes, terms, sum_.reserve(1),
                                     static_cast<int>(count), Add<u128>(), u128{0}, stream_.get());
  });
  return fetch(sum_.data());
}

void DeviceAlgorithms::sum_each(const Sums* terms, u32 count, Sums* total) {
  run("summing", [&](void* scratch, std::size_t& bytes) {
    return cub::DeviceReduce::Reduce(scratch, bytes, terms, total, static_cast<int>(count),
                                     Add<Sums>(), Sums{}, stream_.get());
  });
}

u32 DeviceAlgorithms::select(const u32* items, u32 count, u32* selected) {
  run("selecting", [&](void* scratch, std::size_t& bytes) {
    return cub::DeviceSelect::If(scratch, bytes, items, selected, selected_count_.reserve(1),
                                 static_cast<int>(count), IsItem(), stream_.get());
  });
  return fetch(selected_count_.data());
}

void DeviceAlgorithms::sort(const u64* keys, const u32* items, u32 count, u32* sorted) {
  constexpr int kKeyBits = 64;
  run("sorting", [&](void* scratch, std::size_t& bytes) {
    return cub::DeviceRadixSort::SortPairs(scratch, bytes, keys, sorted_keys_.reserve(count), items,
                                           sorted, static_cast<int>(count), 0, kKeyBits,
                                           stream_.get());
  });
}

void DeviceAlgorithms::scan(const u64* terms, u32 count, u64* sums) {
  run("scanning", [&](void* scratch, std::size_t& bytes) {
    return cub::DeviceScan::InclusiveScan(scratch, bytes, terms, sums, SaturatingAdd(),
                                          static_cast<int>(count), stream_.get());
  });
}

}  // namespace fabevo::cuda
