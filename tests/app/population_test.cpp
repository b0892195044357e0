// --population fill, and what is reported of the population.
#include "tests/support/program.hpp"

namespace fabevo::test {
namespace {

Args grouping() { return {"grouping", bundled("grouping-14"), "--method", "ga"}; }

double population_of(const Args& options) {
  return solve(grouping() + Args{"--backend", "cpu", "--generations", "1"} + options)
      .number("/population");
}

TEST(Population, WithNoTimeLimitIsTheSameOnAnyThreads) {
  EXPECT_EQ(population_of({"--threads", "1"}), 16);
  EXPECT_EQ(population_of({"--threads", "21"}), 16);
}

TEST(Population, FillsTheThreadsEvenlyWhenAskedOrUnderATimeLimit) {
  EXPECT_EQ(population_of({"--threads", "1", "--population", "fill"}), 16);
  EXPECT_EQ(population_of({"--threads", "5", "--population", "fill"}), 20);
  EXPECT_EQ(population_of({"--threads", "21", "--time-limit", "1000"}), 21);
  EXPECT_EQ(population_of({"--threads", "21", "--time-limit", "1000", "--population", "3"}), 3);
}

TEST(Population, OfAPapersMethodStaysThePapersUnderATimeLimit) {
  const Args job{"loading", bundled("loading-fms1"), "--method", "ccga", "--generations", "1"};
  EXPECT_EQ(solve(job + Args{"--threads", "21", "--time-limit", "1000"}).number("/population"), 20);
}

TEST(Population, ThatIsReportedRepeatsTheRun) {
  for (const Args& problem :
       {grouping() + Args{"--tradeoff"}, Args{"loading", bundled("loading-fms1")},
        Args{"lattice", bundled("lattice-ems96"), "--budget", "5%", "--method", "fgs-ga"},
        Args{"capacity", bundled("capacity-backend"), "--method", "ga", "--runs", "2"},
        Args{"similarity", bundled("similarity-24"), "--batch-size", "5"}}) {
    const Args job = problem + Args{"--generations", "2"};
    const Outcome filled = solve(job + Args{"--population", "fill", "--threads", "7"});
    const Args again{"--population", filled.json("/population"), "--backend", "reference"};
    EXPECT_EQ(solve(job + again).answer(), filled.answer()) << problem[0];
  }
}

TEST(Population, OfAWarmUpIsTheUsers) {
  const Outcome outcome = solve({"lattice", bundled("lattice-ems96"), "--budget", "10%", "--method",
                                 "exact", "--population", "7"});
  EXPECT_EQ(outcome.number("/evaluations"), 7 * (outcome.number("/generations") + 1));
}

TEST(Population, IsNullIfNothingWasSearched) {
  EXPECT_EQ(solve({"grouping", bundled("grouping-14"), "--method", "greedy"}).json("/population"),
            "null");
}

TEST(Population, MustBeFillOrANumber) {
  expect_refusal(grouping() + Args{"--population", "full"}, {"--population", "fill", "full"});
}

}  // namespace
}  // namespace fabevo::test
