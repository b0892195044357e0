// The exponential and the logarithm in plain arithmetic, which every back end rounds alike. Both
// are within a few units in the last place.
#pragma once

#include <cmath>
#include <cstring>
#include <numbers>

#include "kernels/common/portable.hpp"

namespace fabevo {
namespace custom {

// The logarithm of two in two parts (Cody and Waite). The first has 32 bits, so that its product
// with any exponent is exact.
inline constexpr double kLn2High = 0x1.62e42feep-1;  // NOLINT(modernize-use-std-numbers)
inline constexpr double kLn2Low = 0x1.a39ef35793c76p-33;

inline constexpr int kMantissaBits = 52;
inline constexpr int kExponentBias = 1023;

FABEVO_HD double double_of(u64 bits) {
  double value = 0;
  std::memcpy(&value, &bits, sizeof value);
  return value;
}

/// `exponent` must be that of a normal number, or 1024 for infinity.
FABEVO_HD double power_of_two(int exponent) {
  return double_of(static_cast<u64>(exponent + kExponentBias) << kMantissaBits);
}

FABEVO_HD double infinity() { return power_of_two(kExponentBias + 1); }

}  // namespace custom

/// exp(x) = 2^k exp(r) with |r| <= ln(2) / 2, where 14 terms of Taylor's series suffice.
FABEVO_HD double exp(double x) {
  constexpr double kBeyondRange = 750;
  if (!(x < kBeyondRange)) return x + custom::infinity();
  if (x < -kBeyondRange) return 0;
  const double nearest = std::floor((x * std::numbers::log2e) + 0.5);
  const double rest = (x - (nearest * custom::kLn2High)) - (nearest * custom::kLn2Low);
  double series = 1;
  FABEVO_UNROLL
  for (int term = 13; term > 0; --term) series = 1 + (series * (rest * (1.0 / term)));
  const auto k = static_cast<int>(nearest);
  return series * custom::power_of_two(k / 2) * custom::power_of_two(k - (k / 2));
}

/// log(x) = k ln(2) + 2 atanh((m - 1) / (m + 1)) with x = 2^k m, and m within a factor of sqrt(2)
/// from one, where 11 terms of the series suffice.
FABEVO_HD double log(double x) {
  if (x == 0) return -custom::infinity();
  if (x < 0) return custom::double_of(~u64{0});
  if (!(x < custom::infinity())) return x;
  const int shift = x < 1 ? custom::kMantissaBits : 0;  // Makes a subnormal number normal.
  const double normal = x * custom::power_of_two(shift);
  u64 bits = 0;
  std::memcpy(&bits, &normal, sizeof bits);
  int k = static_cast<int>(bits >> custom::kMantissaBits) - custom::kExponentBias;
  double m = custom::double_of(bits - (static_cast<u64>(k) << custom::kMantissaBits));
  if (m > std::numbers::sqrt2) {
    m *= 0.5;
    ++k;
  }
  const double s = (m - 1) / (m + 1);
  double series = 0;
  FABEVO_UNROLL
  for (int odd = 21; odd > 0; odd -= 2) series = (2.0 / odd) + (series * (s * s));
  k -= shift;
  return (k * custom::kLn2High) + ((s * series) + (k * custom::kLn2Low));
}

}  // namespace fabevo
