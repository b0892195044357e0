#pragma once

#include <array>

#include "host/problems/capacity/tuning.hpp"
#include "host/solve/optimizer.hpp"
#include "kernels/problems/capacity/problem.hpp"

namespace fabevo::capacity {

/// The values of --method.
enum class Method : std::uint8_t {
  kAuto,   ///< The linear program, and the memetic search if weeks are sampled.
  kGa,     ///< The memetic search and the bound.
  kExact,  ///< The linear program.
  kCpga,   ///< The paper's GA.
};

/// The name of each Method, in its order.
inline constexpr std::array kMethodNames{"auto", "ga", "exact", "cpga"};

/// One scenario of one period.
struct ScenarioInput {
  const Network& network;
  std::vector<double> hours_per_machine;  ///< Per machine type: what one more adds.
  TeepSampling sampling{};
};

/// A scenario's best plan, or the plan for the minimum demand if that does not fit.
struct Solution : BoundedPlan<Plan> {
  std::vector<double> shortfall{};  ///< Per machine type: the hours that the plan lacks.
  Plan least{};                     ///< The plan for the minimum demand.

  // Per machine type, at the optimum for the nominal week. Empty if that was not reached.
  std::vector<double> duals{};
  std::vector<std::optional<double>> gains{};  ///< The output that one more machine adds.

  /// The share of the sampled weeks in which the plan fits.
  std::optional<double> sampled_share{};
  /// That share among new samples, which the search has not seen.
  std::optional<double> fresh_share{};

  [[nodiscard]] bool fits_nominal_week() const {
    return std::ranges::all_of(shortfall, [](double hours) { return hours == 0; });
  }
  [[nodiscard]] bool fits_enough_weeks(const TeepSampling& sampling) const {
    return !sampled_share || *sampled_share >= sampling.confidence - 1e-9;
  }
};

/// Returns a plan that is no worse than the quantities `start`, if those are feasible. If there is
/// none, the solution says what the minimum demand lacks.
Solution solve_network(const ScenarioInput& input, Method method, const Tuning& tuning,
                       SolveContext& context, const StopToken& stop,
                       const std::optional<std::vector<double>>& start = {});

}  // namespace fabevo::capacity
