// Column generation as users meet it: proofs, repeatable runs, time limits and checkpoints.
#include "tests/support/program.hpp"

namespace fabevo::test {
namespace {

/// A generated problem that is too large for any other proof.
struct Sample {
  std::string name;
  Args generate;
  Args options;
};

class Columns : public testing::TestWithParam<Sample> {
 protected:
  Columns() : job(Args{GetParam().generate[0], folder.path("in")} + GetParam().options) {
    run(Args{"generate"} + GetParam().generate + Args{"--out", folder.path("in")});
  }

  Folder folder;
  Args job;
};

TEST_P(Columns, ProveTheSamePlanOnEveryBackEndAndWithIslands) {
  const Outcome proven = solve(job + Args{"--threads", "1"});
  EXPECT_EQ(proven.status(), "optimal");
  EXPECT_EQ(proven.number("/bound"), proven.objective());
  for (const Args& other : {Args{"--threads", "3"}, Args{"--backend", "reference"}})
    EXPECT_EQ(solve(job + other).answer(), proven.answer()) << other[1];
  for (const Args& other : {Args{"--islands", "3"}, Args{"--method", "exact", "--seed", "2"}}) {
    const Outcome outcome = solve(job + other);
    EXPECT_EQ(outcome.status(), "optimal") << other[0];
    EXPECT_NEAR(outcome.objective(), proven.objective(), 1e-9 * proven.objective()) << other[0];
  }
}

TEST_P(Columns, LeaveAValidBoundWhenTheTimeIsShort) {
  const double optimum = solve(job).objective();
  for (const char* seconds : {"0.001", "0.01", "0.05"}) {
    const Outcome outcome = solve(job + Args{"--method", "exact", "--time-limit", seconds});
    if (outcome.json("/bound") == "null") continue;
    // The plan and the bound lie on either side of the optimum.
    const double sign = job[0] == "grouping" ? 1 : -1;
    EXPECT_LE(sign * outcome.number("/bound"), (sign + 1e-9) * optimum) << seconds;
    EXPECT_GE(sign * outcome.objective(), (sign - 1e-9) * optimum) << seconds;
  }
}

TEST_P(Columns, KeepTheirProofInACheckpoint) {
  const Args saved = job + Args{"--checkpoint", folder.path("saved")};
  const Outcome first = solve(saved);
  const Outcome again = solve(saved);
  EXPECT_EQ(again.status(), "optimal");
  EXPECT_EQ(again.answer(), first.answer());
}

INSTANTIATE_TEST_SUITE_P(
    All, Columns,
    testing::Values(Sample{"Atr", {"grouping", "--products", "24"}, {}},
                    Sample{"Sse", {"grouping", "--products", "24"}, {"--objective", "sse"}},
                    Sample{"Batching", {"similarity", "--orders", "23"}, {"--batch-size", "4"}},
                    Sample{"Loading", {"loading", "--parts", "14", "--machines", "5"}, {}}),
    [](const auto& test) { return test.param.name; });

}  // namespace
}  // namespace fabevo::test
