#pragma once

#include <span>

#include "kernels/backends/cuda/block_team.cuh"
#include "kernels/backends/cuda/device_wide.hpp"

namespace fabevo::cuda {

inline constexpr u32 kLoopBlockThreads = 256;

template <class Body>
__global__ void __launch_bounds__(kLoopBlockThreads)
    for_each_kernel(u32 count, const __grid_constant__ Body body) {
  const u32 i = (blockIdx.x * blockDim.x) + threadIdx.x;
  if (i < count) body(i);
}

template <class Body>
__global__ void __launch_bounds__(Body::Team::kMaxThreads, Body::Team::kMinResidentBlocks)
    for_each_team_kernel(u32 count, const __grid_constant__ Body body) {
  typename Body::Team team;
#pragma unroll 1
  for (u32 i = blockIdx.x; i < count; i += gridDim.x) {
    body(team, i, blockIdx.x);
    team.sync();
  }
}

/// One of the warps of a block as a team, with the calls that for_each_warp offers.
class LoopWarp {
 public:
  template <class Body>
  __device__ __forceinline__ static void for_each(u32 count, Body body) {
#pragma unroll 1
    for (u32 i = BlockTeam::lane(); i < count; i += kWarpSize) body(i);
  }

  template <class Body>
  __device__ __forceinline__ static void once(Body body) {
    if (BlockTeam::lane() == 0) body();
  }

  __device__ static void sync() { __syncwarp(); }

  template <class Integer>
  __device__ __forceinline__ static Integer sum(Integer value) {
#pragma unroll
    for (u32 distance = kWarpSize / 2; distance > 0; distance /= 2)
      value += __shfl_xor_sync(kWholeWarp, value, distance);
    return value;
  }
};

template <class Body>
__global__ void __launch_bounds__(kLoopBlockThreads)
    for_each_warp_kernel(u32 count, const __grid_constant__ Body body) {
  const u32 i = (blockIdx.x * BlockTeam::warps()) + BlockTeam::warp();
  if (i < count) body(LoopWarp(), i);
}

/// Array loops on the whole grid: cpu/array_loops.hpp says what each call does. The arrays stay on
/// the device. Calls are queued on one stream, and wait only if the host needs a result.
class ArrayLoops {
 public:
  using Warp = LoopWarp;

  explicit ArrayLoops(int device) : ArrayLoops(CurrentDevice(device)) {}

  [[nodiscard]] const Stream& stream() const { return algorithms_.stream(); }

  /// Calls `queue(stream)`, which launches one kernel.
  template <class Queue>
  void launch(Queue queue) const {
    const CurrentDevice current(device_);
    queue(stream().get());
    check(cudaGetLastError(), "launching a kernel");
  }

  /// The threads that the GPU can hold at once.
  [[nodiscard]] u32 resident_threads() const { return resident_threads_; }

  DeviceArrays& uploader() { return uploaded_; }

  template <class T>
  T* allocate(std::size_t count) {
    const CurrentDevice current(device_);
    std::byte* array = arrays_.emplace_back().reserve(count * sizeof(T));
    check(cudaMemsetAsync(array, 0, count * sizeof(T), stream().get()), "clearing an array");
    return reinterpret_cast<T*>(array);
  }

  template <class T>
  void write(T* to, std::span<const T> from) const {
    const CurrentDevice current(device_);
    if (!from.empty()) stream().upload(to, from.data(), from.size());
    stream().wait();
  }

  template <class T>
  void read(std::span<T> to, const T* from) const {
    const CurrentDevice current(device_);
    if (!to.empty()) stream().download(to.data(), from, to.size());
    stream().wait();
  }

  template <class Body>
  void for_each(u32 count, const Body& body) const {
    if (count == 0) return;
    launch([&](cudaStream_t queue) {
      for_each_kernel<<<divide_up(count, kLoopBlockThreads), kLoopBlockThreads, 0, queue>>>(count,
                                                                                            body);
    });
  }

  template <class Team>
  [[nodiscard]] u32 slots(u32 count) const {
    return hd::min(count, resident_threads_ / Team::kMaxThreads);
  }

  template <class Body>
  void for_each_team(u32 count, const Body& body) const {
    using Team = typename Body::Team;
    if (count == 0) return;
    launch([&](cudaStream_t queue) {
      for_each_team_kernel<<<slots<Team>(count), Team::kMaxThreads, 0, queue>>>(count, body);
    });
  }

  template <class Body>
  void for_each_warp(u32 count, const Body& body) const {
    if (count == 0) return;
    launch([&](cudaStream_t queue) {
      for_each_warp_kernel<<<divide_up(count, kLoopBlockThreads / kWarpSize), kLoopBlockThreads, 0,
                             queue>>>(count, body);
    });
  }

  template <class Term>
  void sum_each(u32 count, const Term& term, Sums* total) {
    const CurrentDevice current(device_);
    algorithms_.sum_each(tabulate(count, term, sums_), count, total);
  }

  template <class Term>
  u128 sum(u32 count, const Term& term) {
    const CurrentDevice current(device_);
    return count == 0 ? 0 : algorithms_.sum(tabulate(count, term, terms_), count);
  }

  template <class Item>
  u32 select(u32 count, const Item& item, u32* list) {
    const CurrentDevice current(device_);
    return count == 0 ? 0 : algorithms_.select(tabulate(count, item, items_), count, list);
  }

  template <class Key>
  void sort(u32* list, u32 count, const Key& key) {
    if (count == 0) return;
    const CurrentDevice current(device_);
    for_each(count, StoreKeyed<Key>{terms_.reserve(count), items_.reserve(count), list, key});
    algorithms_.sort(terms_.data(), items_.data(), count, list);
  }

  /// This sorts them all, which takes a GPU less time than the launches of a selection would.
  template <class Key>
  void list_least(u32 count, const Key& key, u32 /*wanted*/, u32* list) {
    const CurrentDevice current(device_);
    for_each(count, StoreKeyed<Key>{terms_.reserve(count), items_.reserve(count), nullptr, key});
    algorithms_.sort(terms_.data(), items_.data(), count, list);
  }

  template <class Term>
  void scan(u32 count, const Term& term, u64* sums) {
    const CurrentDevice current(device_);
    if (count != 0) algorithms_.scan(tabulate(count, term, terms_), count, sums);
  }

  /// Stores `value(i)` in table[i].
  template <class T, class Value>
  struct Store {
    T* table;
    Value value;

    __device__ void operator()(u32 i) const { table[i] = value(i); }
  };

  /// Stores the item at a position of a list, and its key. A null list is 0, 1, 2 and so on.
  template <class Key>
  struct StoreKeyed {
    u64* keys;
    u32* items;
    const u32* list;
    Key key;

    __device__ void operator()(u32 i) const {
      const u32 item = list != nullptr ? list[i] : i;
      items[i] = item;
      keys[i] = key(item);
    }
  };

 private:
  explicit ArrayLoops(const CurrentDevice& device)
      : device_(device.number()),
        resident_threads_(device.attribute(cudaDevAttrMultiProcessorCount) *
                          device.attribute(cudaDevAttrMaxThreadsPerMultiProcessor)),
        uploaded_(device_) {}

  /// Each algorithm reads a plain array, so that CUB is compiled once and not for every lambda.
  template <class T, class Value>
  const T* tabulate(u32 count, const Value& value, DeviceBuffer<T>& table) const {
    for_each(count, Store<T, Value>{table.reserve(count), value});
    return table.data();
  }

  int device_;
  u32 resident_threads_;
  DeviceArrays uploaded_;
  std::vector<DeviceBuffer<std::byte>> arrays_;
  DeviceBuffer<u64> terms_;
  DeviceBuffer<u32> items_;
  DeviceBuffer<Sums> sums_;
  DeviceAlgorithms algorithms_;
};

}  // namespace fabevo::cuda
