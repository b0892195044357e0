// Branch and bound whose proofs owe nothing to a solver's tolerances. Clp only suggests duals and
// columns to branch on. A node is closed by a DualBound, or once the caller has checked its only
// plan in exact arithmetic.
#pragma once

#include <functional>
#include <optional>

#include "host/milp/linear_model.hpp"
#include "kernels/common/portable.hpp"
#include "kernels/common/stop_token.hpp"

namespace fabevo::milp {

/// The caller's side of a search. The integer columns must determine a plan.
struct Incumbent {
  /// Checks the plan of these values, and keeps it if it is feasible and better than the best so
  /// far. The integer columns are whole, and miss no row of their own by more than a billionth.
  /// It may add lazy constraints to the model: rows that every feasible plan satisfies.
  std::function<void(std::span<const double> values)> offer;

  /// The most that a better plan than the best so far could cost.
  std::function<long double()> cutoff;

  /// The work that the offers have done so far, in simplex iterations. It may be empty.
  std::function<u64()> work{};
};

/// No plan costs less than the result, unless it costs more than the incumbent's cutoff. So a
/// result above the cutoff proves the incumbent optimal.
///
/// The model must suit DualBound, and its integer columns need finite limits. `simplex_iterations`
/// is a limit on work that, unlike time, gives the same result in every run. It counts strong
/// branching too.
long double safe_branch_and_bound(const LinearModel& model, const Incumbent& incumbent,
                                  std::optional<i64> simplex_iterations, const StopToken& stop);

}  // namespace fabevo::milp
