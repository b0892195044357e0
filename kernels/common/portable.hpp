// What code needs in order to compile for both the host and the device, with the same results.
#pragma once

#include <atomic>
#include <bit>
#include <cstddef>
#include <cstdint>

#ifdef __CUDACC__
#define FABEVO_HD __host__ __device__ __forceinline__
#define FABEVO_DEVICE __device__ __forceinline__
#define FABEVO_FLAT
#define FABEVO_LAMBDA __device__
#else
/// Marks a function that both the host and the device may call.
#define FABEVO_HD inline
/// Marks a function that runs on the device if nvcc compiles it, and on the host otherwise.
#define FABEVO_DEVICE inline
/// Inlines all that a hot function calls, as FABEVO_HD already does on the device.
#define FABEVO_FLAT [[gnu::flatten]]
/// Marks a lambda as FABEVO_DEVICE does a function. It stands after the captures.
#define FABEVO_LAMBDA
#endif

#ifdef __CUDA_ARCH__
#define FABEVO_UNROLL _Pragma("unroll")
#elif defined(__CUDACC__)
#define FABEVO_UNROLL
#else
/// Unrolls the short loop of fixed length that follows.
#define FABEVO_UNROLL _Pragma("GCC unroll 16")
#endif

#ifdef __CUDA_ARCH__
#define FABEVO_MARK(name) asm volatile("{ fabevo_" name ": }")
#else
/// Puts a label in the PTX, at no cost, at which the tests' executor counts the lanes that pass.
#define FABEVO_MARK(name)
#endif

namespace fabevo {

using i32 = std::int32_t;
using u32 = std::uint32_t;
using u64 = std::uint64_t;
using i64 = std::int64_t;
using u128 = __uint128_t;
using i128 = __int128_t;

/// An index that points at nothing.
inline constexpr u32 kNone = ~u32{0};

/// The lanes of a CUDA warp. No SIMD vector that we use has more 32-bit lanes.
inline constexpr u32 kWarpSize = 32;

/// std::min and std::max for code that the device compiles too, which cannot call those.
namespace hd {

template <class T>
FABEVO_HD constexpr T min(T a, T b) {
  return b < a ? b : a;
}

template <class T>
FABEVO_HD constexpr T max(T a, T b) {
  return a < b ? b : a;
}

}  // namespace hd

template <class T>
FABEVO_HD constexpr T divide_up(T count, T unit) {
  return (count + unit - 1) / unit;
}

template <class T>
FABEVO_HD constexpr T round_up(T count, T unit) {
  return divide_up(count, unit) * unit;
}

/// The upper half of the 128-bit product.
FABEVO_HD u64 multiply_high(u64 a, u64 b) {
#ifdef __CUDA_ARCH__
  return __umul64hi(a, b);
#else
  return static_cast<u64>((u128{a} * b) >> 64);
#endif
}

/// The position of the lowest set bit. `bits` must not be zero.
FABEVO_HD u32 lowest_bit(u32 bits) {
#ifdef __CUDA_ARCH__
  return static_cast<u32>(__ffs(static_cast<int>(bits)) - 1);
#else
  return static_cast<u32>(std::countr_zero(bits));
#endif
}

/// Adds to a number that other threads may be adding to.
FABEVO_HD void atomic_add_to(i64& target, i64 value) {
#ifdef __CUDA_ARCH__
  atomicAdd(reinterpret_cast<unsigned long long*>(&target), static_cast<unsigned long long>(value));
#else
  std::atomic_ref(target).fetch_add(value, std::memory_order_relaxed);
#endif
}

/// Raises a number that other threads may be raising to at least `value`.
FABEVO_HD void atomic_raise(u64& target, u64 value) {
#ifdef __CUDA_ARCH__
  atomicMax(reinterpret_cast<unsigned long long*>(&target), static_cast<unsigned long long>(value));
#else
  const std::atomic_ref shared(target);
  for (u64 seen = shared.load(std::memory_order_relaxed);
       seen < value && !shared.compare_exchange_weak(seen, value, std::memory_order_relaxed);) {
  }
#endif
}

/// The sum, or the largest u64 if that is less.
FABEVO_HD u64 saturating_add(u64 a, u64 b) { return a + b < a ? ~u64{0} : a + b; }

}  // namespace fabevo
