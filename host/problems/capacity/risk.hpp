// How often each period of a schedule fits, when TEEP (total effective equipment performance)
// varies.
#pragma once

#include "host/problems/capacity/horizon.hpp"
#include "host/solve/solve_context.hpp"
#include "kernels/problems/capacity/problem.hpp"

namespace fabevo::capacity {

/// The shares of weeks in which a period's plan fits.
struct FitShares {
  double sampled;  ///< Of the weeks that were planned for.
  double fresh;    ///< Of new samples, which no search has seen.
};

/// Per period: the share of the sampled weeks in which what is made fits, with the plan's own flows
/// or routed afresh by the kernels' rule, whichever share is greater. The weeks are scored on the
/// context's back end, or on the reference back end if that is null.
std::vector<double> sampled_shares(const Horizon& horizon, const Schedule& schedule,
                                   const TeepSampling& sampling, SolveContext* context);

/// The same, with the shares of fresh weeks. It is empty if no weeks are sampled.
std::vector<FitShares> fit_shares(const Horizon& horizon, const Schedule& schedule,
                                  const TeepSampling& sampling, SolveContext* context);

}  // namespace fabevo::capacity
