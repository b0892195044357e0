// What each wide search finds alone, against exact methods and the definitions of the objectives.
#include <gmock/gmock.h>

#include "host/problems/grouping/exact.hpp"
#include "host/problems/grouping/generate.hpp"
#include "host/problems/loading/bound.hpp"
#include "host/problems/loading/generate.hpp"
#include "host/problems/loading/propagation.hpp"
#include "host/problems/partition/constraints.hpp"
#include "kernels/problems/grouping/wide/method.hpp"

namespace fabevo {
namespace {

using grouping::Objective;

std::vector<Genome> plans_of(const WideSample& sample) {
  ThreadPool pool(1);
  return sample.plans({Backend::kCpu, 0, {}}, pool, 8);
}

TEST(SharedAnnealing, FindsTheOptimumOfMostSmallCases) {
  for (const Objective objective : {Objective::kAtr, Objective::kSse}) {
    int optimal = 0;
    for (u64 seed = 1; seed <= 10; ++seed) {
      const grouping::GeneratorParams params{.products = 12, .periods = 9, .seed = seed};
      const grouping::Model model = grouping::generate(params).model;
      const auto value = [&](const Genome& plan) {
        return compute_metrics(model, plan).value(objective);
      };
      const double found =
          value(plans_of(grouping::wide_samples(params, objective, 100).front()).back());
      const double least = value(solve_exactly(model, objective, StopToken()).value_or(Genome()));
      EXPECT_LE(found, 1.01 * least) << seed;
      optimal += found <= least * (1 + 1e-6) ? 1 : 0;
    }
    EXPECT_GT(optimal, 5);
  }
}

// Two moves that shared a group, or a stale sum, would each show as a rise.
TEST(SharedAnnealing, OnlyDescendsWhenColdAndEndsInALocalOptimum) {
  constexpr u32 kProducts = 45;
  ThreadPool pool(2);
  for (u64 seed = 1; seed <= 3; ++seed) {
    const grouping::Model model =
        grouping::generate({.products = kProducts, .periods = 9, .seed = seed}).model;
    const auto sse = [&](const Genome& plan) { return compute_metrics(model, plan).sse; };
    grouping::SharedAnnealing method{
        std::make_shared<grouping::Problem>(
            grouping::Problem(model.demand, model.oee, pool).with_goal({Objective::kSse})),
        {}};
    method.params.cluster_rate = 0.3F;
    Genome plan(kProducts);
    for (u32 product = 0; product < kProducts; ++product) plan[product] = product % 7;
    const auto search = cpu_search(method, {plan, seed}, pool);
    for (u32 round = 0; round < 300; ++round) {
      const double before = sse(plan);
      plan = search->advance({round, 1, 0, 1}).front();
      ASSERT_LE(sse(plan), before * (1 + 1e-5)) << round;
    }
    const double least = sse(plan) * (1 - 1e-4);
    for (u32 a = 0; a < kProducts; ++a) {
      for (u32 b = 0; b < kProducts; ++b) {
        Genome other = plan;
        other[a] = plan[b];
        ASSERT_GE(sse(other), least) << "move " << a;
        other[b] = plan[a];
        ASSERT_GE(sse(other), least) << "swap " << a;
      }
    }
  }
}

TEST(SharedAnnealing, KeepsToTheRulesWhileHot) {
  ThreadPool pool(1);
  for (u64 seed = 1; seed <= 4; ++seed) {
    const grouping::GeneratorParams params{
        .products = 60, .periods = 9, .seed = seed, .extended = true};
    const partition::Constraints rules(params.products,
                                       grouping::generate(params).model.demand.limits);
    const WideSample sample = grouping::wide_samples(params, Objective::kSse, 1).front();
    const auto search = sample.make_search(sample.run, {Backend::kCpu, 0, {}}, pool);
    for (u32 first = 0; first < 400; first += 20) {
      std::ignore = search->advance({first, 19, 0, 0});
      const Genome plan = search->advance({first + 19, 1, 0, 1}).front();
      ASSERT_TRUE(rules.allows_plan(plan));
      ASSERT_NE(partition::groups_of(plan), partition::groups_of(sample.run.start));
    }
  }
}

TEST(PriceAndDive, FixesOnlyGroupsOfTheOptimumInMostSmallCases) {
  int optimal = 0;
  for (u64 seed = 1; seed <= 6; ++seed) {
    const grouping::GeneratorParams params{.products = 15, .periods = 9, .seed = seed};
    const grouping::Model model = grouping::generate(params).model;
    const auto best =
        partition::groups_of(solve_exactly(model, Objective::kSse, StopToken()).value_or(Genome()));
    Genome plan = plans_of(grouping::wide_samples(params, Objective::kSse, 1).back()).back();
    ASSERT_LE(std::ranges::count(plan, kNone), partition::kMaxOpenItems);
    bool agrees = true;
    for (u32 product = 0; product < params.products; ++product) {
      partition::Members group;
      for (u32 other = 0; other < params.products; ++other) {
        if (plan[other] == plan[product]) group.push_back(other);
      }
      agrees &= plan[product] == kNone || std::ranges::count(best, group) == 1;
    }
    optimal += agrees ? 1 : 0;
  }
  EXPECT_GE(optimal, 5);
}

TEST(BeliefPropagation, EndsNearTheLagrangianBoundUnderEachObjectiveAndRule) {
  using loading::Overtime;
  for (const auto& [valued, overtime] : {std::pair{false, Overtime::kForbidden},
                                         {false, Overtime::kPenalized},
                                         {true, Overtime::kForbidden}}) {
    const loading::GeneratorParams params{.parts = 200, .machines = 10, .valued = valued};
    loading::Plant plant = loading::generate(params);
    plant.overtime = overtime;
    const loading::Problem problem(plant);
    const loading::Data data = problem.kernel_data();
    double best = 0;
    for (Genome plan : plans_of(loading::propagation_sample(params, overtime, 0.1))) {
      loading::repair(data, plan);
      const Score score = data.score(reference_evaluate(data, plan.data()).totals);
      if (score.feasible()) best = std::max(best, problem.cof(score));
    }
    EXPECT_GE(best, 0.99 * relax(problem, StopToken()).bound) << valued;
  }
}

TEST(LoadingRepair, DropsTheLeastPartThatFreesEnoughAndThenFillsTheRoom) {
  loading::Plant plant;
  plant.machines = {{100, 9}};
  for (const double minutes : {60, 35, 20, 4, 1}) {
    plant.alternatives.push_back({0, minutes, 1});
    plant.end_operation();
    plant.end_part(1);
  }
  const loading::Problem problem(plant);
  // The first four take 119 minutes. Without the third they take 99, and the last fits too.
  Genome plan{1, 3, 5, 7, 8, 0, 0, 0, 0, 0};
  loading::repair(problem.kernel_data(), plan);
  EXPECT_EQ(plan, (Genome{1, 3, 4, 7, 9, 0, 0, 0, 0, 0}));
}

}  // namespace
}  // namespace fabevo
