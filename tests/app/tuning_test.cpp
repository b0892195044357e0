// --tune.

#include <gmock/gmock.h>

#include "src/io/files.hpp"
#include "src/io/text.hpp"
#include "src/problems/registry.hpp"
#include "tests/support/program.hpp"

namespace fabevo::test {
namespace {

Args grouping() { return {"grouping", bundled("grouping-14"), "--method", "ga"}; }

TEST(Tune, SetsValuesOfTheGeneticAlgorithm) {
  const Outcome outcome =
      solve(grouping() + Args{"--objective", "sse", "--tune", "population_max=5", "--tune",
                              "few_items_generations = 3"});
  EXPECT_EQ(outcome.number("/population"), 5);
  EXPECT_EQ(outcome.number("/generations"), 3);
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
  expect_refusal(grouping() + Args{"--tune", "tie_divisor=0"}, {"tie_divisor", "from 1"});
  expect_refusal(grouping() + Args{"--tune", "cluster_rate"}, {"cluster_rate: expected"});
  expect_refusal(grouping() + Args{"--tune", "few_items=1", "--tune", "few_items=2"}, {"twice"});
}

TEST(Tune, IsPartOfACheckpointsSettings) {
  const Folder folder;
  const Args job = grouping() + Args{"--generations", "1", "--checkpoint", folder.path("state")};
  solve(job);
  expect_refusal(job + Args{"--tune", "cluster_rate=0"},
                 {"cannot resume", "--tune cluster_rate=0"});
}

/// Each NAME=VALUE that `--tune list` gives for a problem.
Args tuning_values(const SampleJob& sample) {
  const std::string message = run(sample.job() + Args{"--tune", "list"}).err;
  const std::string_view list = std::string_view(message).substr(message.find("only ") + 5);
  Args values;
  for (const std::string_view value : split(list, ",")) values.emplace_back(value);
  return values;
}

TEST(Tune, ListsDefaultsThatChangeNothing) {
  for (const ProblemSpec& problem : problem_specs()) {
    const SampleJob sample(problem.name);
    const Args job = sample.job() + Args{"--method", "ga", "--generations", "2"};
    Args tuned = job;
    for (const std::string& value : tuning_values(sample)) tuned = tuned + Args{"--tune", value};
    EXPECT_GT(tuned.size(), job.size());
    EXPECT_EQ(solve(tuned).answer(), solve(job).answer()) << problem.name;
  }
}

TEST(Tune, HasEveryValueInTheManual) {
  const std::string page = read_file(bundled("../docs/algorithms.md"));
  for (const ProblemSpec& problem : problem_specs()) {
    for (const std::string& value : tuning_values(SampleJob(problem.name))) {
      const std::string name = value.substr(0, value.find('='));
      const std::string scale = name.substr(0, name.rfind('_')) + "_*";
      EXPECT_TRUE(page.find("`" + name + "`") != std::string::npos ||
                  page.find("`" + scale + "`") != std::string::npos)
          << problem.name << ": " << name;
    }
  }
}

}  // namespace
}  // namespace fabevo::test
