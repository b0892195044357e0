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

}  // namespace
}  // namespace fabevo::test
