// The wide searches within a whole run.
#include "fabevo/fabevo.hpp"
#include "tests/support/wide_jobs.hpp"

namespace fabevo::test {
namespace {

using testing::Contains;
using testing::Not;

class WideRuns : public testing::TestWithParam<WideJob> {
 protected:
  Folder folder;
  Args job = GetParam().in(folder) + Args{"--tune", "wide_effort=0.1"};
};

TEST_P(WideRuns, BeatTheFirstGenerationAndAreTheSameOnAnyThreads) {
  const Outcome wide = solve(job + Args{"--threads", "1"});
  EXPECT_THAT(wide.phase_names(), Contains(GetParam().phase));
  EXPECT_EQ(solve(job + Args{"--threads", "3"}).answer(), wide.answer());

  job.back() = "wide_effort=0";
  const Outcome narrow = solve(job);
  EXPECT_THAT(narrow.phase_names(), Not(Contains(GetParam().phase)));
  EXPECT_GT((wide.objective() - narrow.objective()) *
                (job[0] == "grouping" || job[0] == "lattice" ? -1 : 1),
            0);
}

TEST_P(WideRuns, ResumeAfterAnInterruptAndAreNotRepeatedOnceEnded) {
  const Folder saved;
  const Args saving = job + Args{"--checkpoint", saved.path("state")};
  Parameters parameters;
  for (std::size_t i = 2; i < saving.size(); i += 2)
    parameters.emplace_back(saving[i].substr(2), saving[i + 1]);
  std::atomic<bool> interrupt = false;
  const auto stop = [&](const Progress& /*progress*/) { interrupt = true; };
  EXPECT_TRUE(
      Problem::load(job[0], job[1], parameters).solve({}, {stop, &interrupt}).interrupted());

  const std::string expected = solve(job).answer();
  EXPECT_EQ(solve(saving).answer(), expected);
  const Outcome again = solve(saving);
  EXPECT_EQ(again.answer(), expected);
  EXPECT_THAT(again.phase_names(), Not(Contains(GetParam().phase)));
}

INSTANTIATE_TEST_SUITE_P(All, WideRuns, testing::ValuesIn(wide_jobs()),
                         [](const auto& test) { return test.param.name; });

TEST(WideSearches, LeaveToTheMemeticSearchWhatTheyCannotTake) {
  const Folder folder;
  const WideJob loading = wide_jobs().front();
  EXPECT_THAT(solve(loading.in(folder) + Args{"--overtime", "pooled"}).phase_names(),
              Not(Contains(loading.phase)));
}

}  // namespace
}  // namespace fabevo::test
