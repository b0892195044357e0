#pragma once

#include <optional>

#include "kernels/common/portable.hpp"
#include "kernels/common/stop_token.hpp"

namespace fabevo {

/// How hard a method tries for a proof.
enum class Effort : std::uint8_t {
  kHeuristic,   ///< It does not try.
  kLimited,     ///< It gives up after a fixed amount of work, so that a run repeats exactly.
  kExhaustive,  ///< Only the time limit and the memory end the proof.
};

/// The Effort of one of a problem's methods.
template <class Method>
constexpr Effort effort_of(Method method) {
  if (method == Method::kExact) return Effort::kExhaustive;
  return method == Method::kAuto ? Effort::kLimited : Effort::kHeuristic;
}

/// The time and the work that a solve, or one of its phases, may take.
struct Budget {
  StopToken stop;
  Effort effort;

  /// The same effort, for this share of the time that is left.
  [[nodiscard]] Budget share(double of_time) const { return {stop.slice(of_time), effort}; }

  [[nodiscard]] bool is_exhaustive() const { return effort == Effort::kExhaustive; }

  /// A cap on work, which an exhaustive effort lifts.
  [[nodiscard]] u64 work(u64 cap) const { return is_exhaustive() ? ~u64{0} : cap; }

  /// A cap on the simplex iterations of branch and bound, which an exhaustive effort lifts.
  [[nodiscard]] std::optional<i64> iterations(i64 cap) const {
    return is_exhaustive() ? std::nullopt : std::optional(cap);
  }
};

}  // namespace fabevo
