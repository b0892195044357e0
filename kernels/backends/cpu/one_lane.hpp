// The part of Highway's interface that the kernels use, for vectors of one lane in plain C++. A
// build with no recent Highway finds this file under the names of Highway's headers. The kernels
// give the same bits for any number of lanes, so only the speed differs.
#pragma once

#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <initializer_list>
#include <type_traits>

// Targets are numbered as in Highway, where a lower number is a better one.
// NOLINTBEGIN(modernize-macro-to-enum): the kernels test these with #if.
#define HWY_AVX3 1
#define HWY_SCALAR 2
#define HWY_TARGET HWY_SCALAR
#define HWY_NAMESPACE one_lane
#define HWY_ONCE 1
// NOLINTEND(modernize-macro-to-enum)

#define HWY_BEFORE_NAMESPACE() static_assert(true)
#define HWY_AFTER_NAMESPACE() static_assert(true)
#define HWY_EXPORT(function) static_assert(true)
#define HWY_DYNAMIC_DISPATCH(function) HWY_NAMESPACE::function

#define HWY_ATTR
#define HWY_INLINE inline __attribute__((always_inline))
#define HWY_NOINLINE __attribute__((noinline))
#define HWY_RESTRICT __restrict__
#define HWY_UNLIKELY(condition) __builtin_expect(static_cast<bool>(condition), false)
#define HWY_UNROLL(count)

// NOLINTBEGIN(readability-identifier-naming, readability-named-parameter): the names are Highway's,
// and a tag has only a type.
namespace hwy::one_lane {

template <class T>
struct Tag {
  using Lane = T;
};
template <class T>
struct Vector {
  T lane;
};
template <class T>
struct Flag {
  bool lane;
};

template <class T, std::size_t kLimit>
using CappedTag = Tag<T>;
template <class T>
using ScalableTag = Tag<T>;
template <class T, class D>
using Rebind = Tag<T>;
template <class D>
using RebindToSigned = Tag<std::make_signed_t<typename D::Lane>>;
template <class D>
using RebindToUnsigned = Tag<std::make_unsigned_t<typename D::Lane>>;
template <class D>
using Vec = Vector<typename D::Lane>;
template <class D>
using Mask = Flag<typename D::Lane>;

/// The type in which arithmetic on a lane is done. Integers wrap around, as they do in a SIMD
/// register.
template <class T>
using Wrapping =
    std::conditional_t<std::is_floating_point_v<T>, T,
                       std::conditional_t<sizeof(T) == 8, std::uint64_t, std::uint32_t>>;

template <class T>
HWY_INLINE Wrapping<T> wrapping(Vector<T> v) {
  return static_cast<Wrapping<T>>(v.lane);
}

template <class T>
constexpr std::size_t Lanes(Tag<T>) {
  return 1;
}
template <class T>
constexpr std::size_t MaxLanes(Tag<T>) {
  return 1;
}

template <class T>
HWY_INLINE Vector<T> Zero(Tag<T>) {
  return {};
}
template <class T>
HWY_INLINE Vector<T> Set(Tag<T>, std::type_identity_t<T> value) {
  return {value};
}
template <class T>
HWY_INLINE Vector<T> Iota(Tag<T>, std::type_identity_t<T> first) {
  return {first};
}
template <class T>
HWY_INLINE T GetLane(Vector<T> v) {
  return v.lane;
}

// The kernels read some arrays as another type of the same size, which only a copy may do.
template <class T>
HWY_INLINE Vector<T> LoadU(Tag<T>, const T* from) {
  Vector<T> v;
  std::memcpy(&v.lane, from, sizeof(T));
  return v;
}
template <class T>
HWY_INLINE void StoreU(Vector<T> v, Tag<T>, T* to) {
  std::memcpy(to, &v.lane, sizeof(T));
}
template <class T>
HWY_INLINE Vector<T> Load(Tag<T> d, const T* from) {
  return LoadU(d, from);
}
template <class T>
HWY_INLINE void Store(Vector<T> v, Tag<T> d, T* to) {
  StoreU(v, d, to);
}
template <class T, class Index>
HWY_INLINE Vector<T> GatherIndex(Tag<T> d, const T* from, Vector<Index> index) {
  return LoadU(d, from + index.lane);
}
template <class T>
HWY_INLINE void StoreInterleaved4(Vector<T> first, Vector<T> second, Vector<T> third,
                                  Vector<T> fourth, Tag<T> d, T* to) {
  for (const Vector<T> v : {first, second, third, fourth}) StoreU(v, d, to++);
}

template <class T, class From>
HWY_INLINE Vector<T> BitCast(Tag<T>, Vector<From> v) {
  return {std::bit_cast<T>(v.lane)};
}
template <class T, class From>
HWY_INLINE Vector<T> PromoteTo(Tag<T>, Vector<From> v) {
  return {static_cast<T>(v.lane)};
}
template <class T, class From>
HWY_INLINE Vector<T> ConvertTo(Tag<T> d, Vector<From> v) {
  return PromoteTo(d, v);
}

template <class T>
HWY_INLINE Vector<T> Add(Vector<T> a, Vector<T> b) {
  return {static_cast<T>(wrapping(a) + wrapping(b))};
}
template <class T>
HWY_INLINE Vector<T> Sub(Vector<T> a, Vector<T> b) {
  return {static_cast<T>(wrapping(a) - wrapping(b))};
}
template <class T>
HWY_INLINE Vector<T> Mul(Vector<T> a, Vector<T> b) {
  return {static_cast<T>(wrapping(a) * wrapping(b))};
}
template <class T>
HWY_INLINE Vector<T> Div(Vector<T> a, Vector<T> b) {
  return {a.lane / b.lane};
}
template <class T>
HWY_INLINE Vector<T> Min(Vector<T> a, Vector<T> b) {
  return a.lane < b.lane ? a : b;
}
template <class T>
HWY_INLINE Vector<T> Max(Vector<T> a, Vector<T> b) {
  return a.lane > b.lane ? a : b;
}
template <class T>
HWY_INLINE Vector<T> Sqrt(Vector<T> v) {
  return {std::sqrt(v.lane)};
}
template <class T>
HWY_INLINE Vector<T> Ceil(Vector<T> v) {
  return {std::ceil(v.lane)};
}

/// The whole product of two lanes of 32 bits.
template <class T>
HWY_INLINE auto MulEven(Vector<T> a, Vector<T> b) {
  using Wide = std::conditional_t<std::is_signed_v<T>, std::int64_t, std::uint64_t>;
  return Vector<Wide>{Wide{a.lane} * b.lane};
}

template <class T>
HWY_INLINE Vector<T> And(Vector<T> a, Vector<T> b) {
  return {static_cast<T>(a.lane & b.lane)};
}
template <class T>
HWY_INLINE Vector<T> Or(Vector<T> a, Vector<T> b) {
  return {static_cast<T>(a.lane | b.lane)};
}
template <class T>
HWY_INLINE Vector<T> Xor(Vector<T> a, Vector<T> b) {
  return {static_cast<T>(a.lane ^ b.lane)};
}
template <class T>
HWY_INLINE Vector<T> Not(Vector<T> v) {
  return {static_cast<T>(~v.lane)};
}
template <class T>
HWY_INLINE Vector<T> ShiftLeftSame(Vector<T> v, int bits) {
  return {static_cast<T>(wrapping(v) << bits)};
}
template <class T>
HWY_INLINE Vector<T> ShiftRightSame(Vector<T> v, int bits) {
  return {static_cast<T>(v.lane >> bits)};
}
template <int kBits, class T>
HWY_INLINE Vector<T> ShiftLeft(Vector<T> v) {
  return ShiftLeftSame(v, kBits);
}
template <int kBits, class T>
HWY_INLINE Vector<T> ShiftRight(Vector<T> v) {
  return ShiftRightSame(v, kBits);
}

template <class T>
HWY_INLINE Vector<T> SumOfLanes(Tag<T>, Vector<T> v) {
  return v;
}
template <class T>
HWY_INLINE Vector<T> MinOfLanes(Tag<T>, Vector<T> v) {
  return v;
}

template <class T>
HWY_INLINE Flag<T> Eq(Vector<T> a, Vector<T> b) {
  return {a.lane == b.lane};
}
template <class T>
HWY_INLINE Flag<T> Lt(Vector<T> a, Vector<T> b) {
  return {a.lane < b.lane};
}
template <class T>
HWY_INLINE Flag<T> Gt(Vector<T> a, Vector<T> b) {
  return {a.lane > b.lane};
}
template <class T>
HWY_INLINE Flag<T> TestBit(Vector<T> v, Vector<T> bit) {
  return {(v.lane & bit.lane) != 0};
}
template <class T>
HWY_INLINE Flag<T> FirstN(Tag<T>, std::size_t count) {
  return {count > 0};
}
template <class T, class From>
HWY_INLINE Flag<T> RebindMask(Tag<T>, Flag<From> mask) {
  return {mask.lane};
}
template <class T>
HWY_INLINE Flag<T> And(Flag<T> a, Flag<T> b) {
  return {a.lane && b.lane};
}
template <class T>
HWY_INLINE Flag<T> Or(Flag<T> a, Flag<T> b) {
  return {a.lane || b.lane};
}
template <class T>
HWY_INLINE Flag<T> Not(Flag<T> mask) {
  return {!mask.lane};
}
template <class T>
HWY_INLINE bool AllFalse(Tag<T>, Flag<T> mask) {
  return !mask.lane;
}
template <class T>
HWY_INLINE std::size_t CountTrue(Tag<T>, Flag<T> mask) {
  return mask.lane ? 1 : 0;
}
template <class T>
HWY_INLINE void StoreMaskBits(Tag<T>, Flag<T> mask, std::uint8_t* bits) {
  *bits = mask.lane ? 1 : 0;
}
template <class T>
HWY_INLINE Vector<T> IfThenElse(Flag<T> mask, Vector<T> yes, Vector<T> no) {
  return mask.lane ? yes : no;
}
template <class T>
HWY_INLINE Vector<T> IfThenElseZero(Flag<T> mask, Vector<T> yes) {
  return mask.lane ? yes : Vector<T>{};
}

}  // namespace hwy::one_lane
// NOLINTEND(readability-identifier-naming, readability-named-parameter)
