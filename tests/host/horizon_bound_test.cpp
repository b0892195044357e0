// The bound on a horizon's output, alone and at duals that no solver has chosen.
#include "host/problems/capacity/horizon_bound.hpp"

#include <gtest/gtest.h>

#include "host/problems/capacity/horizon_lp.hpp"
#include "kernels/common/random.hpp"

namespace fabevo::capacity {
namespace {

/// A machine makes 100 units in each of two periods. Up to 250 sell in the second, for 5 each, and
/// stock costs 1. So the optimum is 5 * 200 - 100, and an hour is worth 40 and then 50.
Horizon two_periods() {
  auto routes = std::make_shared<RouteSheet>();
  routes->alternatives.push_back({0, 0.1});
  routes->end_operation();
  routes->end_product();
  Horizon horizon{{}, {0}};
  for (const double max : {0, 250})
    horizon.periods.push_back({{{0, 0, max, 1, 5, 1}}, {{1, 10}}, routes});
  horizon.condense();
  return horizon;
}

TEST(HorizonBound, IsTightAtTheOptimalDualsAndHoldsAtAnyOthers) {
  const Horizon horizon = two_periods();
  HorizonLp lp(horizon, hours_with(horizon));
  ASSERT_TRUE(lp.minimize_shortfall(StopToken()) && lp.maximize_output(StopToken()));
  const HorizonDuals best = lp.duals();
  EXPECT_NEAR(best.prices[0][0], 40, 1e-9);
  EXPECT_NEAR(best.prices[1][0], 50, 1e-9);
  EXPECT_NEAR(output_bound(horizon, best), 900, 1e-6);
  Random random(1, RngStream::kSetUp);
  for (int round = 0; round < 200; ++round) {
    HorizonDuals duals = best;
    const double reach = round % 2 == 0 ? 1 : 1e-3;
    for (std::vector<double>& prices : duals.prices)
      prices[0] *= random.between(1 - reach, 1 + reach);
    for (double& dual : duals.stock) dual *= random.between(1 - (2 * reach), 1 + reach);
    EXPECT_GE(output_bound(horizon, duals), 900);
  }
}

}  // namespace
}  // namespace fabevo::capacity
