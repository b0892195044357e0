#pragma once

#include <cstring>

#include "kernels/common/portable.hpp"

namespace fabevo {

/// How good an individual is, as three integers compared in order: less is better. Integers make
/// "the same on every back end" a matter of equality. Each problem says what its fields hold.
struct Score {
  u64 violation;  ///< Zero exactly when the individual is feasible.
  u64 primary;
  u64 secondary;

  /// The score of an individual whose turn had not come when the run was stopped. It loses to any
  /// other.
  FABEVO_HD static constexpr Score unscored() { return {~u64{0}, ~u64{0}, ~u64{0}}; }

  [[nodiscard]] FABEVO_HD constexpr bool feasible() const { return violation == 0; }

  friend constexpr bool operator==(const Score&, const Score&) = default;

  FABEVO_HD friend constexpr bool operator<(const Score& a, const Score& b) {
    if (a.violation != b.violation) return a.violation < b.violation;
    return a.primary != b.primary ? a.primary < b.primary : a.secondary < b.secondary;
  }
};

/// Order-preserving bits: those of a number that is not negative compare as the numbers do.
FABEVO_HD u64 to_ordered(double value) {
  const double positive = value + 0.0;  // Adding zero turns -0 into +0.
  u64 bits = 0;
  std::memcpy(&bits, &positive, sizeof bits);
  return bits;
}

inline double from_ordered(u64 bits) { return std::bit_cast<double>(bits); }

inline constexpr u64 kSignBit = u64{1} << 63;

/// Order-preserving bits for numbers of either sign.
FABEVO_HD u64 signed_to_ordered(double value) {
  const u64 bits = to_ordered(value);
  return (bits & kSignBit) != 0 ? ~bits : bits | kSignBit;
}

inline double signed_from_ordered(u64 bits) {
  return from_ordered((bits & kSignBit) != 0 ? bits ^ kSignBit : ~bits);
}

}  // namespace fabevo
