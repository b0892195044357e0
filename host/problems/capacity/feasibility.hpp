// Whether given quantities fit the machines, in the nominal week and in sampled weeks.
#pragma once

#include "host/problems/capacity/sifting_lp.hpp"
#include "host/problems/capacity/solve_network.hpp"

namespace fabevo::capacity {

/// A plan, with the hours that it lacks.
Solution checked(const Network& network, Plan plan);

/// The minimum demand, routed by the kernels' rule or, if that does not fit, by the linear program.
struct MinimumDemandPlan {
  MinimumDemandPlan(const Network& network, SiftingLp& lp, const StopToken& stop);

  Solution solution;
  std::optional<Plan> base;  ///< The Problem's `base`, if the kernels' rule could not route it.
};

/// Sets the shares of the weeks in which the solution's plan fits, if weeks are sampled.
void sample(const ScenarioInput& input, const std::optional<Plan>& base, Solution& solution);

/// The `base` that a Problem needs for this network, if it needs one.
std::optional<Plan> base_plan(const Network& network);

/// Gives the quantities, which need not be within the demand, the flows that suit them best.
Solution evaluate_plan(const ScenarioInput& input, std::span<const double> quantity);

}  // namespace fabevo::capacity
