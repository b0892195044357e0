// What all problems share: options, exit codes and outputs.
#include "tests/support/program.hpp"

#include <cmath>

#include "kernels/backends/cuda/devices.hpp"

namespace fabevo::test {
namespace {

using testing::HasSubstr;

Args job(const Args& options = {}) {
  return Args{"lattice", bundled("lattice-ems96"), "--budget", "10%"} + options;
}

TEST(Program, HelpHasAnExample) {
  for (const Args& words : {Args{"--help"}, Args{"lattice", "--help"}}) {
    const Outcome outcome = run(words);
    EXPECT_EQ(outcome.code, 0);
    EXPECT_THAT(outcome.out, HasSubstr("Example:\n  fabevo lattice data/"));
  }
}

TEST(Program, RefusesBadUsage) {
  expect_refusal({}, {"Usage"});
  expect_refusal({"latice"}, {"did you mean 'lattice'?"});
  expect_refusal({"lattice", "--budget", "1"}, {"INPUT"});
  expect_refusal({"lattice", "nowhere", "--budget", "1"}, {"no file or folder nowhere"});
  expect_refusal(job({"--sed", "1"}), {"'--sed'", "'--seed'?"});
  expect_refusal(job({"--seed"}), {"seed"});
  expect_refusal(job({"extra"}), {"'extra'"});
  expect_refusal(job({"--method", "magic"}), {"--method", "fgs-ga"});
  expect_refusal(job({"--population", "1"}), {"--population", "from 2"});
  expect_refusal(job({"--population", "1e9"}), {"--population", "MB of memory"});
  expect_refusal(job({"--mutation", "1.5"}), {"--mutation", "0 to 1"});
  expect_refusal(job({"--time-limit", "nan"}), {"--time-limit"});
}

TEST(Program, SaysWhyCudaIsMissing) {
  const cuda::DeviceSearch found = cuda::find_devices();
  const std::string reason = found.devices.empty() ? found.why_none : "no GPU 999";
  expect_refusal(job({"--backend", "cuda", "--device", "999"}), {reason}, 4);
  EXPECT_THAT(run({"devices"}).out, HasSubstr(found.devices.empty() ? reason : "device 0"));
  EXPECT_EQ(run(job({"--population", "300", "--generations", "1", "--method", "ga"})).err, "");
}

TEST(Program, SelftestPasses) {
  const Outcome outcome = run({"selftest"});
  EXPECT_EQ(outcome.code, 0) << outcome.out;
  EXPECT_THAT(outcome.out, testing::ContainsRegex("ok +cpu [^ ]+ +lattice, dense: improve"));
}

TEST(Program, RunsGiveTheStatisticsOfTheirSeeds) {
  std::vector<double> costs;
  for (const char* seed : {"4", "5", "6"})
    costs.push_back(solve(job({"--method", "fgs", "--seed", seed})).objective());
  const double mean = (costs[0] + costs[1] + costs[2]) / 3;
  const double deviation =
      std::hypot(costs[0] - mean, costs[1] - mean, costs[2] - mean) / std::sqrt(costs.size() - 1);
  const Outcome outcome = solve(job({"--method", "fgs", "--seed", "4", "--runs", "3"}));
  EXPECT_GT(deviation, 0);
  EXPECT_EQ(outcome.objective(), std::ranges::min(costs));
  EXPECT_EQ(outcome.number("/runs/worst"), std::ranges::max(costs));
  EXPECT_DOUBLE_EQ(outcome.number("/runs/mean"), mean);
  EXPECT_NEAR(outcome.number("/runs/standard_deviation"), deviation, 1e-3);
}

TEST(Program, AnInterruptedRunStillWritesAPlan) {
  const std::atomic<bool> raised = true;
  const Outcome outcome = run(job({"--format", "json"}), &raised);
  EXPECT_EQ(outcome.code, 130);
  EXPECT_EQ(outcome.status(), "feasible");
  EXPECT_LE(outcome.number("/bound"), 5195541874);
}

TEST(Program, WrittenPlansCanBeReadBack) {
  const Folder folder;
  const Outcome solved = solve(job({"--out", folder.path("new/plan")}));
  EXPECT_EQ(folder.read("new/plan/views.csv"), run(job({"--format", "csv"})).out);
  EXPECT_THAT(folder.read("new/plan/summary.csv"), HasSubstr("objective,5195541874\n"));
  EXPECT_EQ(solve(job({"--evaluate", folder.path("new/plan")})).objective(), solved.objective());
  EXPECT_EQ(solve(job({"--start-from", folder.path("new/plan"), "--method", "fgs"})).objective(),
            solved.objective());
}

TEST(Program, NeverWritesOverItsInput) {
  const Folder folder{{"views.csv", "view,rows\na,1\n"}};
  expect_refusal({"lattice", folder.path(), "--budget", "1", "--out", folder.path()},
                 {"one of the input tables"});
  EXPECT_EQ(folder.read("views.csv"), "view,rows\na,1\n");
  expect_refusal(job({"--out", folder.path("views.csv/below")}), {"cannot make the folder"});
}

TEST(Program, NamesStayTextInCsvAndComeBack) {
  const Folder folder{{"views.csv", "view,rows\n=cmd|x,1\n\"a,\"\"b\"\"\",2\n@c,3\n"}};
  const Args base{"lattice", folder.path(), "--budget", "100%", "--base-rows", "10"};
  solve(base + Args{"--out", folder.path("out")});
  EXPECT_THAT(folder.read("out/views.csv"),
              HasSubstr("\n'@c,3,1,1,\n\"a,\"\"b\"\"\",2,1,1,\n\"'=cmd|x\",1"));
  EXPECT_THAT(solve(base + Args{"--evaluate", folder.path("out")}).texts("views", "view"),
              testing::ElementsAre("@c", "a,\"b\"", "=cmd|x"));
}

}  // namespace
}  // namespace fabevo::test
