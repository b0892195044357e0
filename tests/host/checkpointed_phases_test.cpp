#include <gmock/gmock.h>

#include "fabevo/error.hpp"
#include "host/problems/grouping/generate.hpp"
#include "host/solve/solve_context.hpp"

namespace fabevo {
namespace {

/// Jobs with one phase and then one search, which share a checkpoint.
class BoundingPhaseTest : public testing::Test {
 protected:
  BoundingPhaseTest() {
    Population plans = instance.population(2);
    const auto evaluator = instance.make_evaluator({Backend::kCpu, 0, {}}, pool);
    evaluator->evaluate(plans, StopToken());
    poor.take_if_better(plans.genome(0), plans.score(0));
    evaluator->improve(plans, {1, 0, 500}, StopToken());
    good.take_if_better(plans.genome(0), plans.score(0));
  }

  /// Runs a job, which has no phase if `work` is empty.
  BoundedPlan run(const std::function<void(BoundingPhase&)>& work) {
    CheckpointLog log(file, 0, [&](const std::vector<SearchRecord>& records) { file = records; });
    SolveContext context({}, pool, StopToken(std::nullopt), nullptr, &log);
    EvaluatorPool evaluators(instance.make_evaluator({Backend::kCpu, 0, {}}, pool));
    const GaParams params{.population_size = 4, .max_generations = 3};
    const SearchSpec spec{instance.objective};
    BoundedPlan found{poor};
    if (work) found = context.bound(evaluators, *instance.operators, params, spec, poor, work);
    Individual searched = found.best;
    context.evolve(evaluators, *instance.operators, params, spec, searched);
    stats = context.stats();
    return found;
  }

  ThreadPool pool{1};
  TestInstance instance = grouping::test_instance({12, 5});
  Individual poor;
  Individual good;
  std::vector<SearchRecord> file;
  SearchStats stats;
};

TEST_F(BoundingPhaseTest, IsNotRepeatedOnceItHasEnded) {
  run([&](BoundingPhase& phase) {
    phase.offer(good.genome);
    phase.raise_bound(7);
  });
  const BoundedPlan resumed = run([](BoundingPhase& /*phase*/) { ADD_FAILURE(); });
  EXPECT_EQ(resumed.best.genome, good.genome);
  EXPECT_EQ(resumed.bound, 7);
  EXPECT_FALSE(resumed.optimal);
}

TEST_F(BoundingPhaseTest, KeepsItsPlanAndBoundThroughAnInterruptAndAFailure) {
  run([&](BoundingPhase& phase) {
    phase.offer(good.genome);
    phase.stop().interrupt();
  });
  run([&](BoundingPhase& phase) {
    EXPECT_EQ(phase.best().genome, poor.genome);
    phase.raise_bound(7);
    throw BackendError("the GPU fell off the bus");
  });
  EXPECT_THAT(stats.failure, testing::HasSubstr("fell off"));
  bool repeated = false;
  const BoundedPlan resumed = run([&](BoundingPhase& phase) {
    repeated = true;
    phase.raise_bound(5);
  });
  EXPECT_TRUE(repeated);
  EXPECT_EQ(resumed.best.genome, good.genome);
  EXPECT_EQ(resumed.bound, 7);
}

TEST_F(BoundingPhaseTest, IsLeftOutIfTheCheckpointHasGoneOnWithoutIt) {
  run(nullptr);
  ASSERT_EQ(file.size(), 1);
  file[0].progress.evaluations = 12'345;
  EXPECT_EQ(run([](BoundingPhase& /*phase*/) { ADD_FAILURE(); }).best.genome, poor.genome);
  EXPECT_EQ(stats.evaluations, 12'345);
}

}  // namespace
}  // namespace fabevo
