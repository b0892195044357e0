#pragma once

#include <cub/warp/warp_reduce.cuh>

#include "kernels/backends/cuda/teams.cuh"

namespace fabevo::cuda {

/// A thread block as a team. The block may be any number of whole warps up to kMaxThreads.
class BlockTeam {
 public:
  static constexpr TeamScope kScope = TeamScope::kBlock;
  static constexpr u32 kMaxThreads = kMaxBlockThreads;
  static constexpr u32 kMinResidentBlocks = 2;

  __device__ static u32 lane() { return threadIdx.x % kWarpSize; }
  __device__ static u32 warp() { return threadIdx.x / kWarpSize; }
  __device__ static u32 warps() { return blockDim.x / kWarpSize; }

  template <class Body>
  __device__ __forceinline__ static void for_each(u32 count, Body body) {
#pragma unroll 1
    for (u32 i = threadIdx.x; i < count; i += blockDim.x) body(i);
  }

  template <class Body>
  __device__ __forceinline__ static void single(Body body) {
    sync();
    if (threadIdx.x == 0) body();
    sync();
  }

  template <class Body>
  __device__ __forceinline__ static void once(Body body) {
    if (threadIdx.x == 0) body();
  }

  template <class Keep, class Write>
  __device__ __forceinline__ u32 compact(u32 count, Keep keep, Write write) {
    u32 kept = 0;
    for (u32 start = 0; start < count; start += blockDim.x) {
      const u32 i = start + threadIdx.x;
      const bool stays = i < count && keep(i);
      const u32 votes = __ballot_sync(kWholeWarp, stays);
      const u32* counts = gather_warp_values<u32>(__popc(votes));
      u32 number = kept + __popc(votes & ((1U << lane()) - 1));
#pragma unroll 1
      for (u32 w = 0; w < warps(); ++w) {
        if (w < warp()) number += counts[w];
        kept += counts[w];
      }
      if (stays) write(i, number);
    }
    sync();
    return kept;
  }

  __device__ static void sync() { __syncthreads(); }
  __device__ static bool any(bool condition) { return __syncthreads_or(condition) != 0; }

  template <class Integer>
  __device__ __forceinline__ Integer sum(Integer value) {
    return reduce(value, [](Integer a, Integer b) { return a + b; });
  }

  __device__ __forceinline__ u64 bit_or(u64 value) {
    return reduce(value, [](u64 a, u64 b) { return a | b; });
  }

  __device__ __forceinline__ u64 min(u64 value) {
    return reduce(value, [](u64 a, u64 b) { return hd::min(a, b); });
  }

  __device__ __forceinline__ ArgMin argmin(ArgMin candidate) {
    return reduce(candidate, [](ArgMin a, ArgMin b) {
      if (b.found()) a.update(b.value, b.index);
      return a;
    });
  }

  __device__ static i32 atomic_add(i32* target, i32 value) { return atomicAdd(target, value); }
  __device__ static u32 atomic_add(u32* target, u32 value) { return atomicAdd(target, value); }

  __device__ static i64 atomic_add(i64* target, i64 value) {
    using Bits = unsigned long long;
    return static_cast<i64>(atomicAdd(reinterpret_cast<Bits*>(target), static_cast<Bits>(value)));
  }

  __device__ static u32 atomic_exchange(u32* target, u32 value) {
    return atomicExch(target, value);
  }

  template <class T>
  __device__ __forceinline__ static void move(T* to, const T* from, u32 count) {
    sync();
    // Going against the direction of the move, no round overwrites what a later one reads.
    for (u32 start = 0; start < count; start += blockDim.x) {
      const u32 step = start + threadIdx.x;
      const u32 i = to < from ? step : count - 1 - step;
      const T value = step < count ? from[i] : T{};
      sync();
      if (step < count) to[i] = value;
    }
    sync();
  }

 protected:
  /// Puts the value of each warp's first lane where the whole block can read it.
  template <class T>
  __device__ __forceinline__ const T* gather_warp_values(T value) {
    static_assert(sizeof(T) <= sizeof(u128));
    T* parts = reinterpret_cast<T*>(reduction_storage(turn_));
    turn_ ^= 1U;
    if (lane() == 0) parts[warp()] = value;
    sync();
    return parts;
  }

 private:
  /// Room for each warp's part of a reduction. Two sets are used in turn, so that one barrier is
  /// enough: nobody can still be reading a set when its turn comes again.
  __device__ __forceinline__ static u128* reduction_storage(u32 turn) {
    __shared__ u128 parts[2][kMaxThreads / kWarpSize];
    return parts[turn];
  }

  template <class T, class Combine>
  __device__ __forceinline__ T reduce(T value, Combine combine) {
    typename cub::WarpReduce<T>::TempStorage unused;  // A whole warp reduces by shuffles alone.
    const T* parts = gather_warp_values(cub::WarpReduce<T>(unused).Reduce(value, combine));
    T result = parts[0];
#pragma unroll 1
    for (u32 w = 1; w < warps(); ++w) result = combine(result, parts[w]);
    return result;
  }

  u32 turn_ = 0;
};

}  // namespace fabevo::cuda
