#pragma once

#include <array>

#include "host/problems/loading/tuning.hpp"
#include "host/solve/optimizer.hpp"
#include "kernels/problems/loading/problem.hpp"

namespace fabevo::loading {

/// The values of --method.
enum class Method : std::uint8_t {
  kAuto,   ///< A proof or a bound with limited work, and then the memetic search.
  kGa,     ///< The memetic search and the bound.
  kExact,  ///< A proof, however long it takes.
  kCcga,   ///< The paper's constraint-chromosome GA.
};

/// The name of each Method, in its order.
inline constexpr std::array kMethodNames{"auto", "ga", "exact", "ccga"};

inline constexpr u32 kMaxAlternatives = 5'000'000;

/// Whether the required parts were found not to fit together.
enum class Shortage : std::uint8_t { kNoShortage, kProven, kNotProven };

/// A plan, and whether it has the required parts.
struct Solution : BoundedPlan<Genome> {
  Shortage shortage = Shortage::kNoShortage;
};

/// Returns a feasible plan, no worse than `start` if that is feasible. If the required parts do not
/// fit, the plan has as many of them as do.
Solution solve(const Plant& plant, Method method, const Tuning& tuning, SolveContext& context,
               const std::optional<Genome>& start = {});

}  // namespace fabevo::loading
