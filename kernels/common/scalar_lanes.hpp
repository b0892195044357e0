// The lane arithmetic of warp-inl.hpp where a variable holds one lane: on the GPU, in the reference
// back end, and for the values that all lanes share.
#pragma once

#include <cmath>
#include <cstring>
#include <numbers>

#include "kernels/common/portable.hpp"

namespace fabevo::scalar_lanes {

template <class T>
FABEVO_HD T select(bool condition, T yes, T no) {
  return condition ? yes : no;
}

/// The value of a variable that is the same in all its lanes.
FABEVO_HD float first_lane(float value) { return value; }

FABEVO_HD bool any(bool condition) { return condition; }

FABEVO_HD i32 minimum(i32 a, i32 b) { return hd::min(a, b); }

// The device has one instruction for these. It differs from the host's only in the sign of a zero.
#ifdef __CUDA_ARCH__
FABEVO_HD float minimum(float a, float b) { return fminf(a, b); }
FABEVO_HD float maximum(float a, float b) { return fmaxf(a, b); }
#else
FABEVO_HD float minimum(float a, float b) { return hd::min(a, b); }
FABEVO_HD float maximum(float a, float b) { return hd::max(a, b); }
#endif

FABEVO_HD float ceiling(float value) { return std::ceil(value); }
FABEVO_HD float square_root(float value) { return std::sqrt(value); }

FABEVO_HD float to_float(i32 value) { return static_cast<float>(value); }

/// Rounds towards zero. The result must fit.
FABEVO_HD i32 to_int(float value) { return static_cast<i32>(value); }

FABEVO_HD float float_of(i32 bits) {
  float value = 0;
  std::memcpy(&value, &bits, sizeof value);
  return value;
}

FABEVO_HD i32 bits_of(float value) {
  i32 bits = 0;
  std::memcpy(&bits, &value, sizeof bits);
  return bits;
}

FABEVO_HD i32 wrapping_multiply(i32 value, u32 factor) {
  return static_cast<i32>(static_cast<u32>(value) * factor);
}

template <int kBits>
FABEVO_HD i32 logical_shift_right(i32 value) {
  return static_cast<i32>(static_cast<u32>(value) >> kBits);
}

FABEVO_HD float gather(const float* values, i32 index) { return values[index]; }
FABEVO_HD i32 gather(const i32* values, i32 index) { return values[index]; }
FABEVO_HD i32 gather(const u32* values, i32 index) { return static_cast<i32>(values[index]); }

/// The indices from `first` up to `end`, `kStride` apart, each given to a loop as an `Item`.
template <class Item, u32 kStride>
class StridedRange {
 public:
  FABEVO_HD StridedRange(u32 first, u32 end) : at_(first), end_(end) {}

  [[nodiscard]] FABEVO_HD StridedRange begin() const { return *this; }
  [[nodiscard]] FABEVO_HD u32 end() const { return end_; }
  FABEVO_HD bool operator!=(u32 end) const { return at_ < end; }
  FABEVO_HD Item operator*() const { return Item{at_}; }
  FABEVO_HD void operator++() {
    at_ += kStride;
#ifdef __CUDA_ARCH__
    // Hiding the stride stops nvcc from unrolling, which costs more than it saves in loops that
    // mostly run once or twice. A range-based loop in portable code cannot take `#pragma unroll`.
    asm("" : "+r"(at_));
#endif
  }

 private:
  u32 at_;
  u32 end_;
};

/// One index of a loop over Warp::lanes().
struct Lanes {
  u32 at;

  [[nodiscard]] FABEVO_HD i32 index() const { return static_cast<i32>(at); }
  [[nodiscard]] FABEVO_HD static bool active() { return true; }

  [[nodiscard]] FABEVO_HD float load(const float* values) const { return values[at]; }
  [[nodiscard]] FABEVO_HD i32 load(const i32* values) const { return values[at]; }
  [[nodiscard]] FABEVO_HD i32 load(const u32* values) const { return static_cast<i32>(values[at]); }

  FABEVO_HD void store(float* values, float value) const { values[at] = value; }
  FABEVO_HD void store(i32* values, i32 value) const { values[at] = value; }
  FABEVO_HD void store(u32* values, i32 value) const { values[at] = static_cast<u32>(value); }

  FABEVO_HD void store_all(float* values, float value) const { store(values, value); }
  FABEVO_HD void store_all(i32* values, i32 value) const { store(values, value); }
  FABEVO_HD void store_all(u32* values, i32 value) const { store(values, value); }

  [[nodiscard]] FABEVO_HD StridedRange<u32, 1> indices_where(bool condition) const {
    return {at, condition ? at + 1 : at};
  }
};

}  // namespace fabevo::scalar_lanes
