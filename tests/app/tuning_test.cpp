// --tune.

#include <gmock/gmock.h>

#include <sstream>

#include "src/problems/registry.hpp"
#include "tests/support/program.hpp"

namespace fabevo::test {
namespace {

Args grouping() { return {"grouping", bundled("grouping-14"), "--method", "ga"}; }

TEST(Tune, SetsValuesOnTheHost) {
  const Args job{"lattice", bundled("lattice-ems96"), "--budget", "5%", "--method",
                 "ga",      "--generations",          "0"};
  EXPECT_LT(solve(job + Args{"--tune", "rounds_max = 0"}).number("/bound"),
            solve(job).number("/bound"));
}

TEST(Tune, ReachesTheKernels) {
  const Args job{"loading", bundled("loading-30"), "--method", "ga", "--generations", "0"};
  const std::string plan = solve(job).json("/plan");
  EXPECT_EQ(solve(job + Args{"--tune", "max_links=8"}).json("/plan"), plan) << "the default";
  EXPECT_NE(solve(job + Args{"--tune", "max_links=1"}).json("/plan"), plan);
}

TEST(Tune, NamesWhatIsWrong) {
  expect_refusal(grouping() + Args{"--tune", "restart_afer=1"}, {"did you mean 'restart_after'"});
  expect_refusal(grouping() + Args{"--tune", "restart_after=1.5"}, {"whole number", "'1.5'"});
  expect_refusal(grouping() + Args{"--tune", "pairs_per_sweep=0"}, {"pairs_per_sweep", "from 1"});
  expect_refusal(grouping() + Args{"--tune", "cluster_rate"}, {"cluster_rate: expected"});
  expect_refusal(grouping() + Args{"--tune", "max_sweeps=1", "--tune", "max_sweeps=2"}, {"twice"});
}

TEST(Tune, IsPartOfACheckpointsSettings) {
  const Folder folder;
  const Args job = grouping() + Args{"--generations", "1", "--checkpoint", folder.path("state")};
  solve(job);
  expect_refusal(job + Args{"--tune", "cluster_rate=0"},
                 {"cannot resume", "--tune cluster_rate=0"});
}

TEST(Tune, IsCheckedEvenIfNoSearchRuns) {
  const Args periods{"capacity", bundled("capacity-periods")};
  for (const Args& job :
       {periods, periods + Args{"--buy", "max"}, Args{"similarity", bundled("similarity-24")}}) {
    expect_refusal(job + Args{"--tune", "nonsense=1"}, {"no value 'nonsense'", "--tune list"});
    expect_refusal(job + Args{"--tune", "restart_after=0"}, {"restart_after: expected"});
  }
}

TEST(Tune, TakesARetiredNameWithAWarning) {
  const Outcome outcome = solve(grouping() + Args{"--tune", "population_max=5"});
  EXPECT_THAT(outcome.text("/warnings/0"), testing::HasSubstr("population_max is retired"));
  EXPECT_EQ(outcome.number("/population"), 16);
}

/// Each NAME=DEFAULT in the table that `--tune list` prints for a problem.
Args listed_values(const std::string& problem) {
  const Outcome outcome = run({problem, "--tune", "list"});
  EXPECT_EQ(outcome.code, 0);
  EXPECT_THAT(outcome.out, testing::ContainsRegex("^name +default +range +reason\n"));
  std::istringstream lines(outcome.out.substr(outcome.out.find('\n')));
  Args values;
  for (std::string name, usual, rest; std::getline(lines >> name >> usual, rest);) {
    EXPECT_THAT(rest, testing::MatchesRegex(" +[-.e0-9]+ to [.0-9]+  +[A-Z].*[.]")) << name;
    values.push_back(name.append("=").append(usual));
  }
  return values;
}

TEST(Tune, ListsDefaultsThatChangeNothing) {
  for (const ProblemSpec& problem : problem_specs()) {
    const SampleJob sample(problem.name);
    const Args job = sample.job() + Args{"--method", "ga", "--generations", "2"};
    Args tuned = job;
    for (const std::string& value : listed_values(problem.name))
      tuned = tuned + Args{"--tune", value};
    EXPECT_EQ(tuned.size(), job.size() + (2 * problem.tuning.size()));
    EXPECT_EQ(solve(tuned).answer(), solve(job).answer()) << problem.name;
  }
}

}  // namespace
}  // namespace fabevo::test
