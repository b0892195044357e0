// Exact pricing, the simple bound and the annealer, each alone, under a service level and rules.
#include <gtest/gtest.h>

#include <numeric>

#include "host/problems/grouping/bound.hpp"
#include "host/problems/grouping/exact.hpp"
#include "host/problems/grouping/generate.hpp"
#include "host/problems/grouping/set_partitioning.hpp"
#include "kernels/common/random.hpp"

namespace fabevo::grouping {
namespace {

constexpr u32 kProducts = 10;

/// Every third has no rules, so that the bound on the safety load works alone.
Model extended_model(u64 seed) {
  Model model =
      generate({.products = kProducts, .periods = 8, .seed = seed, .extended = true}).model;
  model.demand.limits.max_size = 4;
  if (seed % 3 == 0) model.demand.limits = {};
  return model;
}

TEST(GroupingRules, ExactPricingFindsEveryGroupUnderTheThreshold) {
  ThreadPool pool(1);
  for (u64 seed = 1; seed <= 12; ++seed) {
    const Model model = extended_model(seed);
    const GroupCosts costs(model, seed % 2 == 0 ? Objective::kAtr : Objective::kSse);
    Model unruled = model;
    unruled.demand.limits = {};
    const GroupCosts alone(unruled, seed % 2 == 0 ? Objective::kAtr : Objective::kSse);
    Random random(seed, RngStream::kSetUp);
    std::vector<double> duals;
    for (u32 product = 0; product < kProducts; ++product)
      duals.push_back(random.between(0.4, 1.1) * alone.cost({product}));
    std::vector<std::pair<double, partition::Members>> all;
    for (u32 set = 1; set < 1U << kProducts; ++set) {
      auto& [reduced_cost, group] = all.emplace_back();
      for_each_bit(set, 0, [&members = group](u32 product) { members.push_back(product); });
      reduced_cost = costs.cost(group);
      for (const u32 product : group) reduced_cost -= duals[product];
    }
    std::ranges::sort(all);
    constexpr std::size_t kWanted = 15;
    const auto priced = partition::price_exactly(
        costs, {duals, std::midpoint(all[kWanted - 1].first, all[kWanted].first), true}, pool, {});
    EXPECT_EQ(priced.value_or(partition::PricedGroups{}).groups.size(), kWanted) << seed;
  }
}

TEST(GroupingRules, TheSimpleBoundHoldsAndCountsTheSafetyLoad) {
  for (u64 seed = 1; seed <= 6; ++seed) {
    Model model = extended_model(seed);
    const double bound = atr_lower_bound(model);
    EXPECT_LE(bound,
              compute_metrics(model,
                              solve_exactly(model, Objective::kAtr, {}).value_or(Genome(kProducts)))
                  .atr);
    model.oee.safety_factor = 0;
    EXPECT_GT(bound, atr_lower_bound(model));
  }
}

TEST(GroupingRules, TheAnnealerRepairsAnyPlanAndKeepsToTheRules) {
  const Model model = generate({.products = 40, .extended = true}).model;
  const partition::Constraints constraints(40, model.demand.limits);
  ThreadPool pool(1);
  const Problem problem = Problem(model.demand, model.oee, pool)
                              .with_goal({.objective = Objective::kSse, .sse_per_product = 0x1p36});
  Population plans(16, 40);
  Random random(1, RngStream::kSetUp);
  for (u32 i = 0; i < plans.size(); ++i) {
    for (Word& label : plans.genome(i)) label = random.below(1 + i);
  }
  cpu_evaluator(problem, pool)->improve(plans, {1, 0, 800}, {});
  for (u32 i = 0; i < plans.size(); ++i) {
    EXPECT_TRUE(plans.score(i).feasible());
    for (const partition::Members& group :
         partition::groups_of({plans.genome(i).begin(), plans.genome(i).end()}))
      EXPECT_TRUE(constraints.allows_group(group));
  }
}

TEST(GroupingRules, TheNormalQuantileIsThatOfTheTables) {
  EXPECT_EQ(normal_quantile(0.5), 0);
  EXPECT_NEAR(normal_quantile(0.975), 1.959963984540, 1e-11);
}

}  // namespace
}  // namespace fabevo::grouping
