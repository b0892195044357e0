// How a wide search is paced. Time passes by StopToken::add_elapsed, so no test waits for a clock.
#include <gmock/gmock.h>

#include "tests/support/scripted_search.hpp"

namespace fabevo::test {
namespace {

Settings on_cpu() {
  Settings settings;
  settings.backend.backend = Backend::kCpu;
  return settings;
}

TEST(WideRunner, GoesThroughEveryRoundEvenlyWithNoTimeLimit) {
  std::vector<RoundBatch> batches;
  ScriptedRun run(on_cpu(), StopToken(),
                  [&](const WideRun& /*run*/, Backend /*backend*/, const RoundBatch& batch) {
                    batches.push_back(batch);
                  });
  run.runner.run(1);
  run.runner.use_remaining_time();
  u32 rounds = 0;
  for (const RoundBatch& batch : batches) {
    EXPECT_EQ(batch.first, rounds);
    rounds += batch.count;
    EXPECT_NEAR(batch.to, rounds / 100.0, 1e-12);
  }
  EXPECT_EQ(rounds, ScriptedRun::kRounds);
  EXPECT_TRUE(run.has_plan());
  const PhaseRecord phase = run.context.phases().back();
  EXPECT_EQ(phase.backend.calls, 11);
  EXPECT_EQ(phase.backend.warps(), 7);
}

TEST(WideRunner, SkipsAheadToEndWithAPlanWhenItsRoundsAreTooSlow) {
  const StopToken stop(4000);
  u32 rounds = 0;
  ScriptedRun run(on_cpu(), stop,
                  [&](const WideRun& /*run*/, Backend /*backend*/, const RoundBatch& batch) {
                    rounds += batch.count;
                    stop.add_elapsed(100.0 * batch.count);
                  });
  run.runner.run(1);
  EXPECT_TRUE(run.has_plan());
  EXPECT_THAT(rounds, testing::AllOf(testing::Ge(39), testing::Le(41)));
}

TEST(WideRunner, FillsATimeLimitWithRunsOfWhichTheLastHasMostOfIt) {
  const StopToken stop(100'000);
  std::vector<double> seconds;
  ScriptedRun run(on_cpu(), stop,
                  [&](const WideRun& wide, Backend /*backend*/, const RoundBatch& batch) {
                    seconds.resize(wide.number + 1);
                    seconds.back() += batch.count;
                    stop.add_elapsed(batch.count);
                  });
  run.runner.run(1);
  run.runner.use_remaining_time();
  EXPECT_GE(seconds.size(), 4);
  EXPECT_GE(seconds.back(), 80'000);
  EXPECT_GT(stop.seconds_left(), 0);
}

TEST(WideRunner, EndsAtTheBatchInWhichItIsInterrupted) {
  const StopToken stop(std::nullopt);
  int batches = 0;
  ScriptedRun run(on_cpu(), stop,
                  [&](const WideRun& /*run*/, Backend /*backend*/, const RoundBatch& /*batch*/) {
                    if (++batches == 3) stop.interrupt();
                  });
  run.runner.run(1);
  EXPECT_EQ(batches, 3);
  EXPECT_FALSE(run.has_plan());
}

}  // namespace
}  // namespace fabevo::test
