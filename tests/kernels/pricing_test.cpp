// The tabu search of column generation, on every back end.
#include "host/problems/grouping/generate.hpp"
#include "host/problems/grouping/set_partitioning.hpp"
#include "host/problems/partition/pricing_chains.hpp"
#include "host/problems/similarity/set_partitioning.hpp"
#include "kernels/problems/similarity/problem.hpp"
#include "tests/support/agreement.hpp"

namespace fabevo::test {
namespace {

using partition::Members;

double reduced_cost(const partition::SetPartitioning& costs, const std::vector<double>& duals,
                    const Members& group) {
  double reduced = costs.cost(group);
  for (const u32 item : group) reduced -= duals[item];
  return reduced;
}

/// Each chain must end at the best group that has its anchor, and know its reduced cost.
template <class Problem>
void expect_best_groups(const Problem& problem, const partition::SetPartitioning& costs,
                        const std::vector<double>& duals, double unit) {
  const Members anchors{0, 4, costs.items() - 1};
  const partition::Pricing<Problem> pricing(problem);
  const Population start = partition::pricing_chains(duals, unit, anchors);
  const Population alone = expect_agreement(backend_factory(pricing), start);
  const Population found = expect_agreement(backend_factory(pricing), start, 600);
  for (u32 i = 0; i < anchors.size(); ++i) {
    double least = HUGE_VAL;
    for (u32 set = 0; set < (1U << costs.items()); ++set) {
      Members group;
      for_each_bit(set | (1U << anchors[i]), 0, [&](u32 item) { group.push_back(item); });
      least = std::min(least, reduced_cost(costs, duals, group));
    }
    const double tolerance = 1e-3 * (1 + std::abs(least));
    EXPECT_NEAR(reduced_cost(costs, duals, partition::priced_group(found.genome(i))), least,
                tolerance)
        << i;
    EXPECT_NEAR(partition::reduced_cost_of(found.score(i)) * unit, least, tolerance) << i;
    EXPECT_TRUE(found.score(i) < alone.score(i)) << i;
  }
}

TEST(Pricing, FindsTheBestGroupOfProducts) {
  const grouping::Model model = grouping::generate({8, 12}).model;
  ThreadPool pool(1);
  for (const auto objective : {grouping::Objective::kAtr, grouping::Objective::kSse}) {
    const grouping::GroupCosts costs(model, objective);
    std::vector<double> duals;
    for (u32 product = 0; product < costs.items(); ++product)
      duals.push_back((product % 3 == 2 ? 0.3 : 1.1) * costs.cost({product}));
    const auto problem = grouping::Problem(model.demand, model.oee, pool).with_goal({objective});
    expect_best_groups(problem, costs, duals, grouping::cost_unit(problem));
  }
}

TEST(Pricing, FindsTheBestBatchOfOrders) {
  constexpr u32 kOrders = 10;
  similarity::Matrix matrix{std::vector<double>(std::size_t{kOrders} * kOrders), kOrders};
  for (u32 i = 0; i < matrix.values.size(); ++i)
    matrix.values[i] = hash32((1 + (i / kOrders)) * (1 + (i % kOrders))) * 0x1p-32;
  ThreadPool pool(1);
  const similarity::Batching problem(matrix.values, kOrders, 3, pool);
  expect_best_groups(problem, similarity::BatchCosts(matrix, 3), std::vector(kOrders, -0.3),
                     problem.unit());
}

TEST(Pricing, AgreesAroundTheWidthOfAWarpAndBeyondSharedMemory) {
  for (const u32 products : {1, 31, 33, 2600}) {
    const PricingSample sample = grouping::pricing_sample({products, 3});
    expect_agreement(
        [&](Backend backend, ThreadPool& pool) {
          return sample.make_evaluator({backend, 0, {}}, pool);
        },
        sample.chains, 12);
  }
}

}  // namespace
}  // namespace fabevo::test
