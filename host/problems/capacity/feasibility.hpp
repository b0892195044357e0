// Whether given quantities fit the machines, in the nominal week and in sampled weeks.
#pragma once

#include "host/problems/capacity/sifting_lp.hpp"
#include "host/problems/capacity/solve_network.hpp"

namespace fabevo::capacity {

/// A plan, with the hours that it lacks.
Solution checked(const Network& network, Plan plan);

/// The minimum demand, routed by the kernels' rule or, if that does not fit, by the linear program.
/// Only an interrupt stops that. The deadline holds for the search of a guide.
struct MinimumDemandPlan {
  MinimumDemandPlan(const Network& network, SiftingLp& lp, const StopToken& stop);

  Solution solution;
  RoutingRule rule;  ///< One by which the kernels can route the minimum demand, if that fits.
};

/// Sets the shares of the weeks in which the solution's plan fits, if weeks are sampled.
void sample(const ScenarioInput& input, const RoutingRule& rule, Solution& solution);

/// The weeks, unseen by any search, on which a plan is checked, in each of so many periods.
TeepSampling fresh_weeks(const TeepSampling& sampling, const Network& network,
                         std::size_t periods = 1);

/// The rule that a Problem needs for this network.
RoutingRule routing_rule(const Network& network);

/// Gives the quantities, which need not be within the demand, the flows that suit them best.
Solution evaluate_plan(const ScenarioInput& input, std::span<const double> quantity);

}  // namespace fabevo::capacity
