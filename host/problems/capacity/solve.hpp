#pragma once

#include <array>

#include "host/ga/solve_context.hpp"
#include "kernels/problems/capacity/problem.hpp"

namespace fabevo::capacity {

inline constexpr std::array kMethods{"auto", "ga", "exact", "cpga"};

/// The share of its hours by which a plan from the linear solver, or from a file, may overload a
/// machine type.
inline constexpr double kOverloadTolerance = 1e-7;

struct Brief {
  const Network& network;
  std::span<const double> one_more;  ///< Per machine type: the hours of one machine.
  Weeks weeks{};
  bool one_of_several = false;  ///< Its search then stays out of the run's history.
};

struct Solution {
  Plan plan;                    ///< The minimum demand, if that does not fit.
  std::vector<double> lacking;  ///< Per machine type: the hours that the plan lacks.
  Plan least{};                 ///< The minimum demand.
  bool optimal = false;
  std::optional<double> bound{};

  // Per machine type, at the optimum for the nominal week. Empty if that was not reached.
  std::vector<double> prices{};
  std::vector<std::optional<double>> gains{};  ///< The output that one more machine adds.

  std::optional<double> sampled_share{};  ///< Of the search's weeks, those in which the plan fits.
  std::optional<double> fresh_share{};    ///< The same of weeks that it has not seen.

  [[nodiscard]] bool fits_nominal_week() const {
    return std::ranges::all_of(lacking, [](double hours) { return hours == 0; });
  }
  [[nodiscard]] bool fits_enough_weeks(const Weeks& weeks) const {
    return !sampled_share || *sampled_share >= weeks.confidence - 1e-9;
  }
};

/// Returns a plan that is no worse than the quantities `start`, if those are feasible. If there is
/// none, the solution says what the minimum demand lacks.
Solution solve(const Brief& brief, Run& run, const Stop& stop,
               const std::optional<std::vector<double>>& start = {});

/// The `base` that a Problem needs for this network, if it needs one.
std::optional<Plan> base_plan(const Network& network);

/// Gives the quantities, which need not be within the demand, the flows that suit them best.
Solution assess(const Brief& brief, std::span<const double> quantity);

}  // namespace fabevo::capacity
