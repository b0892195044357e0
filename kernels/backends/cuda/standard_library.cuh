// The part of the standard library that the kernels' headers and users' models need. NVRTC has
// none, and is given this for every standard header.
#pragma once

using int8_t = signed char;
using uint8_t = unsigned char;
using int16_t = short;
using uint16_t = unsigned short;
using int32_t = int;
using uint32_t = unsigned;
using int64_t = long;
using uint64_t = unsigned long;

namespace std {

using ::int16_t, ::int32_t, ::int64_t, ::int8_t, ::uint16_t, ::uint32_t, ::uint64_t, ::uint8_t;
using size_t = decltype(sizeof 0);
enum class byte : unsigned char {};

// <type_traits>

template <bool kCondition, class Yes, class No>
struct conditional {
  using type = Yes;
};
template <class Yes, class No>
struct conditional<false, Yes, No> {
  using type = No;
};
template <bool kCondition, class Yes, class No>
using conditional_t = typename conditional<kCondition, Yes, No>::type;

template <class A, class B>
inline constexpr bool is_same_v = false;
template <class A>
inline constexpr bool is_same_v<A, A> = true;

template <class T, class... Types>
inline constexpr bool is_one_of = (is_same_v<const T, const Types> || ...);

template <class T>
inline constexpr bool is_void_v = is_one_of<T, void>;
template <class T>
inline constexpr bool is_floating_point_v = is_one_of<T, float, double>;
template <class T>
inline constexpr bool is_integral_v =
    is_one_of<T, bool, char, int8_t, uint8_t, int16_t, uint16_t, int32_t, uint32_t, int64_t,
              uint64_t, long long, unsigned long long>;
template <class T>
inline constexpr bool is_arithmetic_v = is_integral_v<T> || is_floating_point_v<T>;
template <class T>
inline constexpr bool is_signed_v = T(-1) < T(0);
template <class T>
inline constexpr bool is_final_v = __is_final(T);
template <class T>
inline constexpr bool is_trivially_copyable_v = __is_trivially_copyable(T);
template <class Base, class Derived>
inline constexpr bool is_base_of_v = __is_base_of(Base, Derived);
template <class T, class... Arguments>
inline constexpr bool is_constructible_v = __is_constructible(T, Arguments...);

// <bit> and <cstring>

using ::memcpy;
void* memmove(void* to, const void* from, size_t bytes);  // Only the host's team calls this.

template <class To, class From>
To bit_cast(const From& from) {
  To to;
  memcpy(&to, &from, sizeof to);
  return to;
}

// <algorithm>, <array> and <utility>

template <class T>
constexpr T min(T a, T b) {
  return b < a ? b : a;
}

template <class T>
constexpr T max(T a, T b) {
  return a < b ? b : a;
}

template <class T>
constexpr T clamp(T value, T low, T high) {
  return min(max(value, low), high);
}

template <class T>
constexpr void swap(T& a, T& b) {
  const T was = a;
  a = b;
  b = was;
}

template <class T, size_t kSize>
struct array {
  T values[kSize];

  static constexpr size_t size() { return kSize; }
  constexpr T& operator[](size_t i) { return values[i]; }
  constexpr const T& operator[](size_t i) const { return values[i]; }
  constexpr T* begin() { return values; }
  constexpr T* end() { return values + kSize; }
  constexpr const T* begin() const { return values; }
  constexpr const T* end() const { return values + kSize; }
  constexpr void fill(const T& value) {
    for (T& each : values) each = value;
  }
};

// <limits>

template <class T>
struct numeric_limits {
  static constexpr T max() {
    if constexpr (is_same_v<T, float>)
      return 0x1.fffffep127F;
    else if constexpr (is_same_v<T, double>)
      return 0x1.fffffffffffffp1023;
    else
      return static_cast<T>(~uint64_t{0} >> (64 - (8 * sizeof(T)) + (is_signed_v<T> ? 1 : 0)));
  }
  static constexpr T lowest() { return is_integral_v<T> ? T(-max() - 1) : -max(); }
};

// <numbers>

namespace numbers {
inline constexpr double pi = 0x1.921fb54442d18p+1;
inline constexpr double log2e = 0x1.71547652b82fep+0;
inline constexpr double sqrt2 = 0x1.6a09e667f3bcdp+0;
}  // namespace numbers

}  // namespace std

// <cmath>. NVRTC has the functions built in, but not those overloads that take an integer.

#define FABEVO_FOR_INTEGERS(name)            \
  template <class Integer>                   \
    requires std::is_integral_v<Integer>     \
  double name(Integer value) {               \
    return name(static_cast<double>(value)); \
  }
FABEVO_FOR_INTEGERS(ceil)
FABEVO_FOR_INTEGERS(fabs)
FABEVO_FOR_INTEGERS(floor)
FABEVO_FOR_INTEGERS(round)
FABEVO_FOR_INTEGERS(sqrt)
FABEVO_FOR_INTEGERS(trunc)
#undef FABEVO_FOR_INTEGERS

namespace std {

using ::abs, ::ceil, ::copysign, ::fabs, ::floor, ::fmax, ::fmin, ::fmod, ::labs, ::llabs, ::round,
    ::sqrt, ::trunc;
using ::acos, ::asin, ::atan, ::atan2, ::cbrt, ::cos, ::cosh, ::erf, ::erfc, ::exp, ::exp2, ::expm1,
    ::hypot, ::lgamma, ::log, ::log10, ::log1p, ::log2, ::pow, ::sin, ::sinh, ::tan, ::tanh,
    ::tgamma;

}  // namespace std
