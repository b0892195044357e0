// The wide searches give the same plans on every back end, however their rounds are cut up.
#include <cmath>

#include "host/problems/grouping/generate.hpp"
#include "host/problems/lattice/generate.hpp"
#include "host/problems/loading/generate.hpp"
#include "host/problems/similarity/generate.hpp"
#include "kernels/backends/reference/warp.hpp"
#include "tests/support/agreement.hpp"

// Code for any warp must come last.
#include "kernels/common/warp-inl.hpp"

namespace fabevo::test {
namespace {

/// The reference runs a round at a time, and the others three between their pauses.
void expect_same_plans(const WideSample& sample) {
  SCOPED_TRACE(sample.name);
  ThreadPool one(1);
  const Genome expected = sample.plans({Backend::kReference, 0, {}}, one, 1).back();
  for_each_backend([&](Backend backend, ThreadPool& pool) {
    EXPECT_EQ(sample.plans({backend, 0, {}}, pool, 3).back(), expected);
  });
}

TEST(BeliefPropagation, IsTheSameOnEveryBackEnd) {
  using loading::Overtime;
  expect_same_plans(loading::propagation_sample({1, 1}, Overtime::kForbidden, 0.002));
  expect_same_plans(loading::propagation_sample({33, 5}, Overtime::kForbidden, 0.008));
  expect_same_plans(loading::propagation_sample({.parts = 31, .machines = 3, .valued = true},
                                                Overtime::kForbidden, 0.008));
  // A machine has more arcs than a block has threads.
  expect_same_plans(loading::propagation_sample({150, 2}, Overtime::kPenalized, 0.01));
}

TEST(BeliefPropagation, IsTheSameWithReplicasThatShareABlock) {
  const WideSample sample = loading::propagation_sample({20, 9}, loading::Overtime::kForbidden, 1);
  const auto late_plans = [&](Backend backend, ThreadPool& pool) {
    return sample.make_search(sample.run, {backend, 0, {}}, pool)->advance({0, 2, 0.5, 0.6});
  };
  ThreadPool one(1);
  const std::vector<Genome> expected = late_plans(Backend::kReference, one);
  ASSERT_EQ(expected.size(), 5);
  for_each_backend(
      [&](Backend backend, ThreadPool& pool) { EXPECT_EQ(late_plans(backend, pool), expected); });
}

TEST(WideGrouping, IsTheSameOnEveryBackEnd) {
  for (const u32 products : {1, 31, 33}) {
    for (const WideSample& sample : grouping::wide_samples({.products = products, .periods = 9},
                                                           grouping::Objective::kSse, 0.1))
      expect_same_plans(sample);
  }
}

TEST(SharedAnnealing, IsTheSameWithRulesAndWithMoreItemsThanThreads) {
  for (const auto objective : {grouping::Objective::kAtr, grouping::Objective::kSse}) {
    expect_same_plans(
        grouping::wide_samples({.products = 40, .extended = true}, objective, 0.1).front());
    expect_same_plans(
        grouping::wide_samples({.products = 297, .periods = 9}, objective, 0.02).front());
  }
  for (const u32 orders : {6, 33, 297}) expect_same_plans(similarity::wide_sample(orders, 0.02));
}

TEST(SharedAnnealing, IsTheSameForLatticesWithAndWithoutUpdateCosts) {
  for (const double update_frequency : {0, 3}) {
    for (const u32 views : {1, 33, 597}) {
      expect_same_plans(
          lattice::annealing_sample({.dimensions = 10, .views = views}, update_frequency, 0.08));
    }
  }
}

TEST(LaneArithmetic, HasExponentialsAndLogarithmsWithinTheirStatedErrors) {
  for (int step = -12'600; step <= 12'700; step += 7) {
    const float x = static_cast<float>(step) / 100;
    const double power = std::exp2(double{x});
    EXPECT_NEAR(serial_warp::exp2_of(x) / power, 1, 6e-5) << x;
    EXPECT_NEAR(serial_warp::log2_of(static_cast<float>(power)), x, 3e-5) << x;
  }
}

}  // namespace
}  // namespace fabevo::test
