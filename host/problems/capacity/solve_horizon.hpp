// The phases that solve a scenario of several periods.
#pragma once

#include "host/problems/capacity/solve.hpp"

namespace fabevo::capacity {

/// The schedule with the greatest output or, if weeks are sampled, a good one that fits often
/// enough in every period. `start` makes the user's schedule, and may be empty.
ScenarioResult solve_horizon(const Horizon& horizon, const TeepSampling& sampling,
                             const std::function<Schedule()>& start, SolveContext& context,
                             const StopToken& stop);

/// The schedule with the greatest output within these hours or, if none fits, one that lacks the
/// fewest. If stopped it returns the best so far, which is empty if it has none.
Schedule best_or_least_short(const Horizon& horizon, const ByPeriod& hours, const StopToken& stop);

}  // namespace fabevo::capacity
