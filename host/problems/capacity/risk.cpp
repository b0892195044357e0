#include "host/problems/capacity/risk.hpp"

#include <algorithm>

#include "host/problems/capacity/feasibility.hpp"

namespace fabevo::capacity {
namespace {

/// The share of the weeks in which a problem's least quantities fit.
double share_that_fits(const Problem& problem, SolveContext* context) {
  const Data data = problem.kernel_data();
  const std::unique_ptr<Evaluator> evaluator =
      context != nullptr ? make_evaluator(problem, context->settings().backend, context->pool())
                         : reference_evaluator(problem);
  if (context != nullptr) context->count_evaluations(1);
  const double misses = violation_of(score_one(*evaluator, Genome(data.products)), data.weeks);
  return std::max(1 - (misses / data.weeks), 0.0);
}

}  // namespace

std::vector<double> sampled_shares(const Horizon& horizon, const Schedule& schedule,
                                   const TeepSampling& sampling, SolveContext* context) {
  TeepSampling every_week = sampling;
  every_week.confidence = 1;  // A score's violation is then the count of the weeks that it misses.
  std::vector<double> shares;
  for (std::size_t t = 0; const PeriodPlan& plan : schedule) {
    Network network = horizon.periods[t++].network();
    // The kernels are stricter than the linear solver, whose plans may be over by a hair.
    network.hours = plan.hours;
    for (double& hours : network.hours) hours *= 1 + kOverloadTolerance;
    for (u32 p = 0; Network::Product& product : network.products)
      product.min = product.max = plan.made.quantity[p++];
    double share = 0;
    for (const RoutingRule& rule : {RoutingRule{.base = plan.made}, {.guide = plan.made.flow}}) {
      if (share < 1) {
        share =
            std::max(share, share_that_fits({network, Coding::kFine, every_week, rule}, context));
      }
    }
    shares.push_back(share);
  }
  return shares;
}

std::vector<FitShares> fit_shares(const Horizon& horizon, const Schedule& schedule,
                                  const TeepSampling& sampling, SolveContext* context) {
  if (sampling.count == 0) return {};
  const std::vector<double> fresh = sampled_shares(
      horizon, schedule, fresh_weeks(sampling, horizon.periods.front().network(), schedule.size()),
      context);
  std::vector<FitShares> shares;
  for (const double sampled : sampled_shares(horizon, schedule, sampling, context))
    shares.push_back({sampled, fresh[shares.size()]});
  return shares;
}

}  // namespace fabevo::capacity
