#pragma once

#include "host/problems/capacity/horizon_lp.hpp"

namespace fabevo::capacity {

/// A schedule, and what is known of it.
struct ScheduleSolution {
  Schedule schedule;  ///< If the minimum demand does not fit, it has the least shortfall of hours.
  bool optimal = false;
  std::optional<double> bound{};
};

/// The user's quantities, per period and product. `made` may be empty.
struct Quantities {
  std::vector<std::vector<double>> shipped;
  std::vector<std::vector<double>> made;
};

/// The schedule with the greatest output, and of those one with the least stock. If stopped, it
/// ships the minimum demand.
ScheduleSolution best_schedule(const Horizon& horizon, const StopToken& stop);

/// The best schedule with these quantities, or else the one with the least shortfall. If what is
/// made is given too, stock may come out below zero.
Schedule complete_schedule(const Horizon& horizon, const Quantities& quantities);

/// Solves a program for the greatest output or, if nothing fits, for the least shortfall. It has no
/// duals. Throws Interrupted.
milp::LinearSolution solve_or_fall_short(HorizonLp& lp, const StopToken& stop);

}  // namespace fabevo::capacity
