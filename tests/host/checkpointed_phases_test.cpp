#include <gmock/gmock.h>

#include "fabevo/error.hpp"
#include "host/problems/grouping/memetic.hpp"
#include "host/problems/partition/memetic.hpp"
#include "host/solve/checkpointed_phases.hpp"

namespace fabevo {
namespace {

/// Jobs with some checkpointed phases and then one search, which share a checkpoint.
class CheckpointedPhasesTest : public testing::Test {
 protected:
  /// Runs a job, which has no such phases if `work` is empty. Returns what was known after them.
  BoundedPlan<Genome> run(const std::function<void(GeneticOptimizer&)>& work) {
    CheckpointLog log(file, 0, [&](const std::vector<SearchRecord>& records) { file = records; });
    SolveContext context({}, pool, StopToken(std::nullopt), nullptr, &log);
    GeneticOptimizer optimizer(context, problem, grouping::criterion_of(problem),
                               {context.stop(), Effort::kLimited});
    optimizer.offer(poor);
    EvaluatorPool evaluators = context.make_evaluators(problem);
    const partition::GroupOperators operators(poor, 0);
    const Search search{evaluators, operators, {.population_size = 4, .max_generations = 3}};
    if (work) CheckpointedPhases(optimizer, search).run(1, [&] { work(optimizer); });
    BoundedPlan<Genome> found = optimizer.finish();
    optimizer.evolve(kMemeticPhase, search);
    stats = context.stats();
    return found;
  }

  ThreadPool pool{1};
  // Each of two products needs a small part of a tool, so they need one together and two apart.
  grouping::Problem problem{{2, {10, 10, 10, 10}, {0, 0}, {0, 0}}, {}, pool};
  Genome poor{0, 1};
  Genome good{0, 0};
  std::vector<SearchRecord> file;
  SearchStats stats;
};

TEST_F(CheckpointedPhasesTest, IsNotRepeatedOnceItHasEnded) {
  run([&](GeneticOptimizer& optimizer) {
    optimizer.offer(good);
    optimizer.tighten_bound(0.7);
  });
  const auto resumed = run([](GeneticOptimizer& /*optimizer*/) { ADD_FAILURE(); });
  EXPECT_EQ(resumed.plan, good);
  EXPECT_EQ(resumed.bound, 0.7);
  EXPECT_FALSE(resumed.optimal);
}

TEST_F(CheckpointedPhasesTest, KeepsItsPlanAndBoundThroughAnInterruptAndAFailure) {
  run([&](GeneticOptimizer& optimizer) {
    optimizer.offer(good);
    optimizer.budget().stop.interrupt();
  });
  run([&](GeneticOptimizer& optimizer) {
    EXPECT_EQ(optimizer.best().genome, poor);
    optimizer.tighten_bound(0.7);
    throw BackendError("the GPU fell off the bus");
  });
  EXPECT_THAT(stats.failure, testing::HasSubstr("fell off"));
  bool repeated = false;
  const auto resumed = run([&](GeneticOptimizer& optimizer) {
    repeated = true;
    optimizer.tighten_bound(0.5);
  });
  EXPECT_TRUE(repeated);
  EXPECT_EQ(resumed.plan, good);
  EXPECT_EQ(resumed.bound, 0.7);
}

TEST_F(CheckpointedPhasesTest, IsLeftOutIfTheCheckpointHasGoneOnWithoutIt) {
  run(nullptr);
  ASSERT_EQ(file.size(), 1);
  file[0].progress.evaluations = 12'345;
  EXPECT_EQ(run([](GeneticOptimizer& /*optimizer*/) { ADD_FAILURE(); }).plan, poor);
  EXPECT_EQ(stats.evaluations, 12'345);
}

}  // namespace
}  // namespace fabevo
