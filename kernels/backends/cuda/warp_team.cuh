// The warp of the cuda back end: 32 threads, each with one lane.
#pragma once

#include "kernels/backends/cuda/teams.cuh"
#include "kernels/common/genome.hpp"
#include "kernels/common/scalar_lanes.hpp"

namespace fabevo::cuda_warp {

using namespace scalar_lanes;
using cuda::kWholeWarp;

/// The types of warp code hold this thread's one lane.
using Ints = i32;
using Floats = float;
using Mask = bool;

/// A warp as a team.
class Warp {
 public:
  static constexpr cuda::TeamScope kScope = cuda::TeamScope::kWarp;
  /// A block is one warp. The compiler then knows that the addresses of its arrays are the same in
  /// every lane, and need not keep them in each thread's registers.
  static constexpr u32 kMaxThreads = kWarpSize;
  /// Turing holds no more blocks than this. It leaves each thread 128 registers.
  static constexpr u32 kMinResidentBlocks = 16;

  FABEVO_DEVICE static StridedRange<Lanes, kWarpSize> lanes(u32 begin, u32 end) {
    return {begin + lane(), end};
  }
  FABEVO_DEVICE static StridedRange<u32, kWarpSize> indices(u32 count) { return {lane(), count}; }

  template <class Body>
  FABEVO_DEVICE static void for_each(u32 count, Body body) {
    for (const u32 i : indices(count)) body(i);
  }

  template <class Body>
  FABEVO_DEVICE static void single(Body body) {
    sync();
    if (lane() == 0) body();
    sync();
  }

  template <class Body>
  FABEVO_DEVICE static void once(Body body) {
    if (lane() == 0) body();
  }

  template <class Keep, class Write>
  FABEVO_DEVICE static u32 compact(u32 count, Keep keep, Write write) {
    u32 kept = 0;
#pragma unroll 1
    for (u32 first = 0; first < count; first += kWarpSize) {
      const u32 i = first + lane();
      const bool stays = i < count && keep(i);
      const u32 votes = __ballot_sync(kWholeWarp, stays);
      if (stays) write(i, kept + __popc(votes & ((1U << lane()) - 1)));
      kept += __popc(votes);
    }
    sync();
    return kept;
  }

  FABEVO_DEVICE static u32 list_equal(const u32* values, u32 count, u32 wanted, u32* list) {
    return compact(
        count, [=](u32 i) { return values[i] == wanted; },
        [=](u32 i, u32 number) { list[number] = i; });
  }

  template <class Test>
  FABEVO_DEVICE static u32 find_first(u32 count, Test test) {
    const u32 votes = __ballot_sync(kWholeWarp, lane() < count && test(lane()));
    return votes == 0 ? count : lowest_bit(votes);
  }

  template <class T>
  FABEVO_DEVICE static T broadcast(T value, u32 index) {
    return __shfl_sync(kWholeWarp, value, static_cast<int>(index));
  }

  FABEVO_DEVICE static void sync() { __syncwarp(); }
  FABEVO_DEVICE static bool any(bool condition) { return __any_sync(kWholeWarp, condition); }

  template <class Integer>
  FABEVO_DEVICE static Integer sum(Integer value) {
#if __CUDA_ARCH__ >= 800
    if constexpr (sizeof value == sizeof(u32)) return __reduce_add_sync(kWholeWarp, value);
#endif
    return butterfly(value, [](Integer a, Integer b) { return a + b; });
  }

  FABEVO_DEVICE static i32 min(i32 value) {
#if __CUDA_ARCH__ >= 800
    return __reduce_min_sync(kWholeWarp, value);
#else
    return butterfly(value, [](i32 a, i32 b) { return minimum(a, b); });
#endif
  }

  FABEVO_DEVICE static float min(float value) {
    return butterfly(value, [](float a, float b) { return minimum(a, b); });
  }

  FABEVO_DEVICE static i32 atomic_add(i32* target, i32 value) { return atomicAdd(target, value); }
  FABEVO_DEVICE static u32 atomic_add(u32* target, u32 value) { return atomicAdd(target, value); }

 private:
  FABEVO_DEVICE static u32 lane() { return threadIdx.x; }

  /// A reduction that leaves its result in every lane, where cub::WarpReduce leaves it in one.
  template <class T, class Combine>
  FABEVO_DEVICE static T butterfly(T value, Combine combine) {
#pragma unroll
    for (u32 distance = kWarpSize / 2; distance > 0; distance /= 2)
      value = combine(value, __shfl_xor_sync(kWholeWarp, value, distance));
    return value;
  }
};

}  // namespace fabevo::cuda_warp
