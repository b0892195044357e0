// The annealers, where their 32-bit deltas are under strain. Each case runs on every back end.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/problems/grouping/generate.hpp"
#include "host/problems/loading/bound.hpp"
#include "host/problems/loading/generate.hpp"
#include "host/problems/loading/memetic.hpp"
#include "host/problems/loading/model.hpp"
#include "kernels/problems/similarity/problem.hpp"
#include "tests/support/agreement.hpp"

namespace fabevo::test {
namespace {

Population copies_of(const Genome& genome, u32 count) {
  Population population(count, static_cast<u32>(genome.size()));
  for (u32 i = 0; i < count; ++i) population.assign(i, genome, Score::unscored());
  return population;
}

Score best_score(const Population& population) {
  Score best = Score::unscored();
  for (u32 i = 0; i < population.size(); ++i) best = std::min(best, population.score(i));
  return best;
}

/// The fewest tools that chains find for steady loads, if a tool has 1,000 minutes and no losses.
u64 tools_for(const std::vector<double>& minutes, const Genome& start) {
  const std::vector<u32> families(minutes.size());
  ThreadPool pool(1);
  const grouping::Problem base({1, minutes, families, families}, {1, 1, 0.5, 1, 1, 0, 1, 1000},
                               pool);
  const grouping::Problem problem = base.with_goal({.minimize_slack = true});
  return best_score(expect_agreement(backend_factory(problem), copies_of(start, 4), 60)).primary;
}

TEST(GroupingAnnealer, FindsExactFits) {
  // 700.1 + 299.9 and 600.3 + 399.7 fill two tools, though no float holds any of them.
  EXPECT_EQ(tools_for({700.1, 600.3, 299.9, 399.7}, {0, 1, 2, 3}), 2);
}

TEST(GroupingAnnealer, IsNotMisledByAMissThatAFloatCannotSee) {
  // Together they need 2.00000001 tools, and so three. The start has four.
  EXPECT_EQ(tools_for({700.1, 600.3, 299.90001, 399.7}, {0, 1, 2, 3}), 3);
}

TEST(GroupingAnnealer, SplitsFamiliesThatNoSingleMoveWouldPart) {
  // Mixing two yield families halves the yield, so one group of both needs 4 tools, and a group of
  // each needs 2 in all. A product alone needs a whole tool for a twentieth of one's work.
  std::vector<u32> families(40);
  for (u32 i = 0; i < families.size(); ++i) families[i] = i % 2;
  ThreadPool pool(1);
  const grouping::Problem base({1, std::vector(40, 50.0), families, std::vector<u32>(40)},
                               {1, 1, 0.5, 1, 0.5, 0, 1, 1000}, pool);
  const grouping::Problem problem = base.with_goal({.minimize_slack = true});
  const Population plans =
      expect_agreement(backend_factory(problem), copies_of(Genome(40), 4), 800);
  EXPECT_EQ(best_score(plans).primary, 2);
}

TEST(GroupingAnnealer, AgreesOnLoadsFromZeroToAstronomical) {
  grouping::Model model = grouping::generate({33, 5}).model;
  for (u32 cell = 0; double& minutes : model.demand.minutes) {
    const u32 product = cell++ / 5;
    minutes *= product % 11 == 0 ? 0 : std::pow(10.0, (2.0 * (product % 11)) - 14);
  }
  model.oee.yield_penalty = 0.1;
  ThreadPool pool(1);
  const grouping::Problem base(model.demand, model.oee, pool);
  const Population start = grouping::test_instance({33, 5}).population(3);
  for (const grouping::Goal& goal :
       {grouping::Goal{.minimize_slack = true}, grouping::Goal{.sse_per_product = 1e9},
        grouping::Goal{.objective = grouping::Objective::kSse, .sse_per_product = 1e9}}) {
    const grouping::Problem problem = base.with_goal(goal);
    EXPECT_LT(best_score(expect_agreement(backend_factory(problem), start, 100)),
              best_score(expect_agreement(backend_factory(problem), start)));
  }
}

TEST(BatchingAnnealer, RepairsAnyStartAndFindsPlantedBatches) {
  // Orders are alike if they are equal modulo 7. Seven batches of five have 70 such pairs.
  constexpr u32 kOrders = 35;
  std::vector<double> matrix;
  for (u32 i = 0; i < kOrders * kOrders; ++i) matrix.push_back(i / kOrders % 7 == i % 7 ? 1 : 0);
  ThreadPool pool(1);
  const similarity::Batching problem(matrix, kOrders, 5, pool);
  Genome apart(kOrders);
  std::iota(apart.begin(), apart.end(), 0);
  for (const Genome& start : {Genome(kOrders), apart}) {
    EXPECT_TRUE(
        expect_agreement(backend_factory(problem), copies_of(start, 1), 0).score(0).feasible());
    const Score best =
        best_score(expect_agreement(backend_factory(problem), copies_of(start, 2), 300));
    EXPECT_EQ(problem.total_of(best), 70);
  }
}

/// Anneals from the plan that selects every part.
Population annealed(const loading::Plant& plant) {
  loading::Problem problem(plant);
  problem.set_hints(loading::relax(problem, StopToken()).hints);
  Genome all = loading::empty_plan(problem.kernel_data());
  for (u32 part = 0; part < plant.parts(); ++part) all[part] |= 1U;
  return expect_agreement(backend_factory(problem), copies_of(all, 3), 200);
}

/// One machine of 100 minutes, and a part of one unit for each of the `minutes`.
loading::Plant knapsack(std::initializer_list<double> minutes) {
  loading::Plant plant;
  plant.machines = {{100, 1'000'000'000}};
  for (const double each : minutes) {
    plant.alternatives.push_back({0, each, 1});
    plant.end_operation();
    plant.end_part(1);
  }
  return plant;
}

TEST(LoadingAnnealer, FindsAnExactFitBesideAnAbsurdTime) {
  // Only 45 + 32 + 23 fill the machine. They leave out 3 of the 6 parts, so COF lacks 0.5.
  EXPECT_EQ(from_ordered(best_score(annealed(knapsack({45, 60, 32, 1e15, 23, 51}))).primary), 0.5);
}

TEST(LoadingAnnealer, NeverRoundsAPlanIntoFitting) {
  // The first two miss by a billionth of a minute, so the best is the last two.
  const Population plans = annealed(knapsack({50.000000001, 50, 49.9}));
  for (u32 i = 0; i < plans.size(); ++i) EXPECT_TRUE(plans.score(i).feasible());
  EXPECT_NEAR(from_ordered(best_score(plans).primary), 0.001 + (1.0 / 3), 1e-9);
}

TEST(LoadingAnnealer, LeavesAFeasiblePlanWhenItIsStopped) {
  const TestInstance instance = loading::test_instance({200, 30});
  for_each_backend([&](Backend backend, ThreadPool& pool) {
    Population plans = instance.population(1);
    const auto evaluator = instance.make_evaluator({backend, 0, {}}, pool);
    evaluator->improve(plans, {1, 0, 1U << 31}, StopToken(0.1));
    // On a busy machine the time may be up before the search has begun.
    EXPECT_TRUE(plans.score(0).feasible() || plans.score(0) == Score::unscored() ||
                std::ranges::equal(plans.genome(0), instance.population(1).genome(0)));
  });
}

TEST(LoadingAnnealer, AgreesOnLongRoutesWithManyAlternatives) {
  loading::Plant plant;
  plant.machines.assign(6, {300, 14});
  Random random(1, RngStream::kGenerate);
  for (u32 part = 0; part < 12; ++part) {
    for (u32 operation = 0; operation <= part; ++operation) {
      for (u32 machine = random.below(6); machine < 6; ++machine)
        plant.alternatives.push_back({machine, 1.0 + random.below(9), 1 + random.below(2)});
      plant.end_operation();
    }
    plant.end_part(5);
  }
  for (const auto rule :
       {loading::Overtime::kForbidden, loading::Overtime::kPooled, loading::Overtime::kPenalized}) {
    plant.overtime = rule;
    const Population plans = annealed(plant);
    for (u32 i = 0; i < plans.size(); ++i) EXPECT_TRUE(plans.score(i).feasible());
  }
}

}  // namespace
}  // namespace fabevo::test
