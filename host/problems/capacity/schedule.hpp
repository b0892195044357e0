#pragma once

#include "host/problems/capacity/horizon_lp.hpp"
#include "host/solve/optimizer.hpp"

namespace fabevo::capacity {

/// The user's quantities, per period and product. `made` may be empty.
struct Quantities {
  std::vector<std::vector<double>> shipped;
  std::vector<std::vector<double>> made;
};

/// The schedule with the greatest output, and of those one with the least stock. If stopped, it
/// ships the minimum demand, or is the feasible schedule that `start` returns if that is better. If
/// the minimum demand does not fit, it has the least shortfall of hours. `start` may be empty.
BoundedPlan<Schedule> best_schedule(const Horizon& horizon, SolveContext& context,
                                    const StopToken& stop,
                                    const std::function<std::optional<Schedule>()>& start);

/// The best schedule with these quantities, or else the one with the least shortfall. If what is
/// made is given too, stock may come out below zero.
Schedule complete_schedule(const Horizon& horizon, const Quantities& quantities);

/// Solves a program for the greatest output or, if nothing fits, for the least shortfall. It has no
/// duals. Throws Interrupted.
milp::LinearSolution solve_or_fall_short(HorizonLp& lp, const StopToken& stop);

}  // namespace fabevo::capacity
