#pragma once

#include <fmt/core.h>

#include "host/solve/solve_context.hpp"

namespace fabevo::capacity {

/// Calls `solve(index, stop)` for each scenario, with an equal share of the time that is left. One
/// of several is a side problem, since the run's objective is their sum.
template <class Solve>
void for_each_scenario(SolveContext& context, std::size_t scenarios, Solve solve) {
  for (std::size_t i = 0; i < scenarios; ++i) {
    const SolveContext::SideProblem side(
        context, scenarios > 1 ? fmt::format("scenario {} of {}", i + 1, scenarios) : "");
    solve(i, context.stop().slice(1.0 / static_cast<double>(scenarios - i)));
  }
  context.begin_phase(kResultPhase);
}

}  // namespace fabevo::capacity
