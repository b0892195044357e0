// The holder of a solve's best plan, bound and budget, with numbers for plans.
#include "host/solve/optimizer.hpp"

#include <gmock/gmock.h>

namespace fabevo {
namespace {

using testing::ElementsAre;
using Number = std::optional<double>;

class OptimizerTest : public testing::Test {
 protected:
  static Criterion<Number> greatest() {
    return {.sense = Sense::kMaximize,
            .value = [](const Number& plan) { return plan; },
            .meets_bound = [](const Number& plan, double bound) { return plan >= bound; },
            .attainable = [](double bound) { return std::floor(bound); }};
  }

  /// Which of a required, an optional and a proving phase an optimizer runs now.
  static std::vector<bool> phases_run(Optimizer<Number>& optimizer) {
    std::vector<bool> ran;
    for (const PhaseRole role : {PhaseRole::kRequired, PhaseRole::kOptional, PhaseRole::kProof}) {
      ran.push_back(false);
      optimizer.phase({"any", role}, [&](const Budget& /*budget*/) { ran.back() = true; });
    }
    return ran;
  }

  ThreadPool pool{1};
  SolveContext context{{}, pool, StopToken()};
  Optimizer<Number> optimizer{context, greatest(), {StopToken(std::nullopt), Effort::kLimited}};
};

TEST_F(OptimizerTest, KeepsTheBestPlanAndTheTightestBound) {
  for (const Number plan : {Number(3), Number(5), Number(), Number(4)}) optimizer.offer(plan);
  for (const double bound : {9.5, 7.5, 8.0}) optimizer.tighten_bound(bound);
  EXPECT_EQ(optimizer.best(), 5);
  EXPECT_EQ(optimizer.bound(), 7);
  EXPECT_EQ(optimizer.least_cost(), -7);
  EXPECT_FALSE(optimizer.is_optimal());
  optimizer.raise_least_cost(-5.9);
  EXPECT_TRUE(optimizer.finish().optimal);
}

TEST_F(OptimizerTest, AProofOutranksOnlyValuesThatAreRounded) {
  Criterion<Number> rounded = greatest();
  rounded.is_rounded = true;
  Optimizer<Number> other(context, rounded, optimizer.budget());
  for (Optimizer<Number>* each : {&optimizer, &other}) {
    each->offer(6);
    each->set_optimal(5);
    EXPECT_EQ(each->best(), 5);
    each->offer(6);
  }
  EXPECT_EQ(optimizer.best(), 6);
  EXPECT_EQ(other.best(), 5);
}

TEST_F(OptimizerTest, SkipsWhatIsOptionalAfterAProof) {
  EXPECT_THAT(phases_run(optimizer), ElementsAre(true, true, true));
  optimizer.set_optimal(1);
  EXPECT_THAT(phases_run(optimizer), ElementsAre(true, false, false));
}

TEST_F(OptimizerTest, SkipsWhatIsOptionalAfterAStop) {
  optimizer.budget().stop.interrupt();
  EXPECT_THAT(phases_run(optimizer), ElementsAre(true, false, false));
}

TEST_F(OptimizerTest, KeepsItsPlanThroughAFailureAndSkipsWhatIsOptional) {
  optimizer.phase({"failing", PhaseRole::kOptional}, [&](const Budget& /*budget*/) {
    optimizer.offer(2);
    throw BackendError("the GPU fell off the bus");
  });
  EXPECT_EQ(context.stats().failure, "the GPU fell off the bus");
  EXPECT_EQ(optimizer.best(), 2);
  EXPECT_THAT(phases_run(optimizer), ElementsAre(true, false, false));
}

TEST_F(OptimizerTest, TheEffortDecidesWhatAProofGets) {
  Optimizer<Number> heuristic(context, greatest(), {StopToken(), Effort::kHeuristic});
  EXPECT_THAT(phases_run(heuristic), ElementsAre(true, true, false));

  // The limit is so far off that the time which passes does not show.
  constexpr double kLimit = 1e9;
  for (const auto& [effort, share, work] : {std::tuple(Effort::kLimited, 0.5 * 0.2, u64{7}),
                                            std::tuple(Effort::kExhaustive, 0.5, ~u64{0})}) {
    Optimizer<Number> timed(context, greatest(), {StopToken(kLimit), effort});
    Budget given{};
    timed.phase({"outer", PhaseRole::kRequired, 0.5}, [&](const Budget& /*budget*/) {
      timed.phase({"inner", PhaseRole::kProof, 0.2}, [&](const Budget& budget) { given = budget; });
    });
    EXPECT_NEAR(given.stop.seconds_left().value_or(0) / kLimit, share, 1e-4);
    EXPECT_EQ(given.work(7), work);
    EXPECT_NEAR(timed.budget().stop.seconds_left().value_or(0) / kLimit, 1, 1e-4);
  }
}

TEST_F(OptimizerTest, EachPhaseIsChargedItsOwnCallsAndEndsWithTheBestSoFar) {
  BackendMeter& meter = *context.settings().backend.meter;
  optimizer.phase({"first", PhaseRole::kRequired}, [&](const Budget& /*budget*/) {
    meter.count_call(10, 3);
    meter.count_call(50, 1);
    optimizer.offer(2);
  });
  optimizer.phase({"second", PhaseRole::kRequired}, [&](const Budget& /*budget*/) {
    meter.count_call(4);
    optimizer.tighten_bound(3);
  });
  std::vector<std::tuple<std::string, u64, double, Number, Number>> log;
  for (const PhaseRecord& phase : context.phases()) {
    log.emplace_back(phase.name, phase.backend.calls, phase.backend.warps(), phase.objective,
                     phase.bound);
  }
  using testing::FieldsAre;
  EXPECT_THAT(log, ElementsAre(FieldsAre("set-up", 0, 0, Number(), Number()),
                               FieldsAre("first", 2, ((10 * 3) + 50) / 4, 2, Number()),
                               FieldsAre("second", 1, 4, 2, 3)));
}

}  // namespace
}  // namespace fabevo
