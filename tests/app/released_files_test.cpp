// Checkpoints and plans that a release wrote must open in every later release. Each file in
// tests/fixtures/version-1 came from commit 83f8997, and each in version-2 from e20862d, from the
// job named here, stopped by Ctrl-C.
#include <cmath>

#include "fabevo/fabevo.hpp"
#include "tests/support/program.hpp"

namespace fabevo::test {
namespace {

struct SavedJob {
  std::string name;
  Args model;   ///< The problem, the INPUT and the options that define the objective.
  Args search;  ///< The other options.
  std::uint32_t generation;
  double objective;  ///< What that release reported when it was stopped.
  bool maximized;
  int version =
      1;  ///< Of the checkpoint. A plan of version 1 is a folder, and one of version 2 a workbook.
};

std::string saved_file(int version, const std::string& name) {
  return fixture("version-" + std::to_string(version) + "/" + name);
}

class SavedFiles : public testing::TestWithParam<SavedJob> {
 protected:
  SavedFiles() {
    std::filesystem::copy(saved_file(GetParam().version, GetParam().name + ".checkpoint"),
                          checkpoint());
  }

  [[nodiscard]] std::string checkpoint() const { return folder_.path("state"); }

  [[nodiscard]] Args job() const {
    return GetParam().model + GetParam().search + Args{"--checkpoint", checkpoint()};
  }

  static void expect_no_worse(double objective) {
    EXPECT_GE((GetParam().maximized ? 1 : -1) * ((objective / GetParam().objective) - 1), -1e-12);
  }

 private:
  Folder folder_;
};

TEST_P(SavedFiles, CheckpointGoesOnFromItsGenerationAndItsBestPlan) {
  const Args words = job();
  Parameters parameters;
  for (std::size_t i = 2; i < words.size(); i += 2)
    parameters.emplace_back(words[i].substr(2), words[i + 1]);
  std::atomic<bool> interrupt = false;
  const auto stop_at_once = [&](const Progress& progress) {
    EXPECT_EQ(progress.generation, GetParam().generation + 1);
    interrupt = true;
  };
  const Result result =
      Problem::load(words[0], words[1], parameters).solve({}, {stop_at_once, &interrupt});
  expect_no_worse(result.objective().value_or(NAN));
}

TEST_P(SavedFiles, CheckpointRunsToTheEndAndOpensAgain) {
  const Outcome resumed = solve(job());
  EXPECT_THAT(resumed.err,
              testing::HasSubstr("at generation " + std::to_string(GetParam().generation) + "\n"));
  expect_no_worse(resumed.objective());
  EXPECT_EQ(solve(job()).answer(), resumed.answer());
}

TEST_P(SavedFiles, PlanKeepsItsObjective) {
  const Args& model = GetParam().model;
  const std::string plan = saved_file(
      GetParam().version, GetParam().name + (GetParam().version == 1 ? ".plan" : ".xlsx"));
  EXPECT_NEAR(solve(model + Args{"--evaluate", plan}).objective(), GetParam().objective,
              1e-9 * GetParam().objective);
  const Args restart{"--start-from", plan, "--method", "ga", "--generations", "0"};
  expect_no_worse(solve(model + restart + Args{"--population", "2"}).objective());
}

std::vector<SavedJob> version_1_jobs() {
  return {{"lattice",
           {"lattice", bundled("lattice-ems96"), "--budget", "5%"},
           {"--method", "ga", "--generations", "3000"},
           2854,
           5382960489,
           false},
          {"loading",
           {"loading", bundled("loading-30")},
           {"--generations", "200"},
           66,
           1.6271095590934452,
           true},
          {"capacity",
           {"capacity", bundled("capacity-backend"), "--scenario", "1", "--teep-spread", "0.1"},
           {"--generations", "60"},
           48,
           738778.1114574368,
           true},
          {"grouping-atr",
           {"grouping", bundled("grouping-60")},
           {"--islands", "2", "--generations", "60"},
           49,
           267,
           false},
          {"grouping-sse",
           {"grouping", bundled("grouping-60"), "--objective", "sse"},
           {"--time-limit", "0.6"},
           110,
           54813.20725731124,
           false},
          {"similarity",
           {"similarity", bundled("similarity-24"), "--batch-size", "5"},
           {"--generations", "900"},
           703,
           15.867908761506925,
           true}};
}

/// Two of these give tuning names that are now retired.
std::vector<SavedJob> version_2_jobs() {
  return {{"lattice",
           {"lattice", bundled("lattice-ems96"), "--budget", "5%"},
           {"--method", "ga", "--generations", "3000"},
           2358,
           5382960489,
           false,
           2},
          {"loading",
           {"loading", bundled("loading-30"), "--objective", "throughput"},
           {"--method", "ga", "--generations", "60", "--islands", "2"},
           57,
           196,
           true,
           2},
          {"capacity",
           {"capacity", bundled("capacity-backend"), "--scenario", "1", "--teep-spread", "0.1"},
           {"--generations", "60"},
           48,
           738778.1114574368,
           true,
           2},
          {"grouping-atr",
           {"grouping", bundled("grouping-60")},
           {"--generations", "150"},
           120,
           267,
           false,
           2},
          {"grouping-sse",
           {"grouping", bundled("grouping-60"), "--objective", "sse"},
           {"--method", "ga", "--generations", "200", "--tune", "population_max=6"},
           123,
           54813.20725731124,
           false,
           2},
          {"similarity",
           {"similarity", bundled("similarity-24"), "--batch-size", "5"},
           {"--generations", "600", "--tune", "pricing_work=0", "--tune", "dives=1"},
           211,
           15.867908761506925,
           true,
           2}};
}

std::string name_of(const testing::TestParamInfo<SavedJob>& test) {
  return test.param.model[0] + std::to_string(test.index);
}

INSTANTIATE_TEST_SUITE_P(Version1, SavedFiles, testing::ValuesIn(version_1_jobs()), name_of);
INSTANTIATE_TEST_SUITE_P(Version2, SavedFiles, testing::ValuesIn(version_2_jobs()), name_of);

Outcome resumed_from(int version, const std::string& name, const Args& job) {
  const Folder folder;
  std::filesystem::copy(saved_file(version, name + ".checkpoint"), folder.path("state"));
  return solve(job + Args{"--checkpoint", folder.path("state")});
}

TEST(Version1Checkpoint, OfAPapersMethodEndsAsARunLeftAlone) {
  const Args job{"loading", bundled("loading-30"), "--method", "ccga",      "--population",
                 "3",       "--generations",       "40",       "--islands", "2"};
  const Outcome resumed = resumed_from(1, "loading-ccga", job);
  EXPECT_THAT(resumed.err, testing::HasSubstr("at generation 12\n"));
  EXPECT_EQ(resumed.answer(), solve(job).answer());
}

TEST(Version1Checkpoint, KeepsAWarmUpThatIgnoredThePopulation) {
  // The saved warm-up had 32 individuals in each of generations 0 to 10.
  const Outcome resumed =
      resumed_from(1, "lattice-warm-up",
                   {"lattice", bundled("lattice-ems96"), "--budget", "10%", "--population", "6"});
  EXPECT_EQ(resumed.number("/evaluations"), 32 * 11);
  EXPECT_EQ(resumed.objective(), 5195541874);
}

TEST(Version2Checkpoint, KeepsTheProofOfColumnGeneration) {
  const Outcome resumed =
      resumed_from(2, "grouping-atr", {"grouping", bundled("grouping-60"), "--generations", "150"});
  EXPECT_EQ(resumed.status(), "optimal");
  EXPECT_THAT(resumed.phase_names(), testing::Not(testing::Contains("column generation")));
}

}  // namespace
}  // namespace fabevo::test
