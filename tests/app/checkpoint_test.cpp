#include "fabevo/fabevo.hpp"
#include "host/support/digest.hpp"
#include "host/support/serialization.hpp"
#include "tests/support/program.hpp"

namespace fabevo::test {
namespace {

using testing::HasSubstr;

/// A job is the problem, the INPUT, and then options that each have a value, or are `--tradeoff`.
bool interrupt_after(const Args& job, u32 generations) {
  Parameters parameters;
  for (std::size_t i = 2; i < job.size(); ++i) {
    auto& parameter = parameters.emplace_back(job[i].substr(2), true);
    if (job[i] != "--tradeoff") parameter.second = job[++i];
  }
  std::atomic<bool> interrupt = false;
  const auto count = [&](const Progress& /*progress*/) { interrupt = --generations == 0; };
  return Problem::load(job[0], job[1], parameters).solve({}, {count, &interrupt}).interrupted();
}

class Resumed : public testing::TestWithParam<Args> {};

TEST_P(Resumed, EndsAsARunLeftAlone) {
  const Args job = GetParam() + Args{"--population", "4", "--generations", "11", "--islands", "2"};
  const std::string expected = solve(job).answer();
  const Folder folder;
  const Args saving = job + Args{"--checkpoint", folder.path("state")};
  int interruptions = 0;
  while (interruptions < 4 && interrupt_after(saving, 4)) ++interruptions;
  EXPECT_GE(interruptions, 2);
  const Outcome resumed = solve(saving + Args{"--backend", "reference"});
  EXPECT_THAT(resumed.err, testing::ContainsRegex("resuming from .*state, at generation [1-9]"));
  EXPECT_EQ(resumed.answer(), expected);

  const std::string finished = folder.read("state");
  EXPECT_EQ(solve(saving).answer(), expected);
  EXPECT_EQ(folder.read("state"), finished);
}

TEST(EveryProblemsSearch, ResumesToTheAnswerOfARunLeftAlone) {
  for (const std::string& problem : problem_names()) {
    const SampleJob sample(problem);
    const Args job =
        sample.job() + Args{"--method", "ga", "--population", "3", "--generations", "6"};
    const Folder folder;
    const Args saving = job + Args{"--checkpoint", folder.path("state")};
    EXPECT_TRUE(interrupt_after(saving, 1)) << problem;
    const Outcome resumed = solve(saving);
    EXPECT_THAT(resumed.err, HasSubstr("resuming")) << problem;
    EXPECT_EQ(resumed.answer(), solve(job).answer()) << problem;
  }
}

std::vector<Args> jobs() {
  return {
      {"lattice", bundled("lattice-ems96"), "--budget", "5%", "--method", "fgs-ga"},
      {"lattice", bundled("lattice-ems96"), "--budget", "10%", "--method", "ga",
       "--update-frequency", "1"},
      {"loading", bundled("loading-fms1"), "--method", "ga", "--runs", "2"},
      {"loading", bundled("loading-30"), "--method", "ccga"},
      {"capacity", bundled("capacity-backend"), "--method", "cpga"},
      {"grouping", bundled("grouping-14"), "--method", "ga", "--tradeoff"},
      {"similarity", bundled("similarity-24"), "--batch-size", "5", "--method", "ga"},
      // Column generation comes first here, and is kept from a proof.
      {"similarity", bundled("similarity-24"), "--batch-size", "5", "--tune", "pricing_work=0"}};
}

INSTANTIATE_TEST_SUITE_P(Bundled, Resumed, testing::ValuesIn(jobs()), [](const auto& test) {
  return test.param[0] + std::to_string(test.index);
});

class Checkpoint : public testing::Test {
 protected:
  Checkpoint() { interrupt_after(job(), 3); }

  [[nodiscard]] Args job(const Args& more = {}) const {
    return Args{"lattice",  folder_.path(), "--budget",     "60%",
                "--method", "bgs-ga",       "--checkpoint", folder_.path("state")} +
           more;
  }

  void expect_refused(const Args& arguments, const std::string& cause) const {
    const std::string before = state();
    expect_refusal(arguments, {"cannot resume from " + folder_.path("state"), cause});
    EXPECT_EQ(state(), before);
  }

  [[nodiscard]] std::string state() const { return folder_.read("state"); }
  std::string write(const std::string& name, const std::string& text) {
    return folder_.write(name, text);
  }

 private:
  Folder folder_{{"views.csv", "view,rows\na+b,100\na,30\nb,20\n"}};
};

TEST_F(Checkpoint, IsRefusedUnderOtherSettingsOrInput) {
  expect_refused(job({"--seed", "2"}), "with --seed 1, and this run has --seed 2");
  expect_refused(job({"--islands", "2"}), "with --islands 1, and this run has --islands 2");
  expect_refused(job({"--budget", "50%"}), "with --budget 60%, and this run has --budget 50%");
  expect_refused(job({"--keep", "a"}), "with no --keep, and this run has --keep a");
  expect_refused(job({"--start-from", write("plan.csv", "view\na\n")}), "no starting plan");
  expect_refused({"loading", bundled("loading-fms1"), "--checkpoint", job().back()},
                 "the lattice problem, and this run has the loading problem");
  write("views.csv", "view,rows\na+b,100\na,30\nb,21\n");
  expect_refused(job(), "with another views table");
}

TEST_F(Checkpoint, TakesTheSameInputInAnotherForm) {
  write("views.csv", "view;rows\r\na+b;100\r\n\"a\"; 30\r\nb;20");
  EXPECT_THAT(solve(job({"--seed", "1", "--threads", "1", "--budget", "60%"})).err,
              HasSubstr("at generation 2"));
}

TEST_F(Checkpoint, IsRefusedIfAnyPartIsDamagedOrMissing) {
  const std::string whole = state();
  for (std::size_t place = 0; place < whole.size(); place += place < 30 ? 1 : 97) {
    std::string flipped = whole;
    flipped[place] ^= 4;
    for (const std::string& damaged : {flipped, whole.substr(0, place)}) {
      write("state", damaged);
      expect_refused(job(), "it is damaged");
    }
  }
}

TEST_F(Checkpoint, FromALaterVersionSaysSo) {
  const std::string body = "fabevo checkpoint\n" + to_bytes(u32{3});
  write("state", body + to_bytes(digest(body)));
  expect_refused(job(), "format version 3");
}

TEST_F(Checkpoint, ThatCannotBeWrittenIsRefusedBeforeTheSearch) {
  const Folder empty;
  expect_refusal(job({"--checkpoint", empty.path("no/such")}), {"cannot write", "no/such"});
  expect_refusal(job({"--checkpoint", empty.path()}), {"is not a file"});
  expect_refusal({"loading", bundled("loading-fms1"), "--checkpoint-every", "1"},
                 {"needs --checkpoint"});
}

TEST_F(Checkpoint, OutlivesAnInterruptBeforeTheSearch) {
  const std::string before = state();
  const std::atomic<bool> at_once = true;
  EXPECT_EQ(run(job(), &at_once).code, 130);
  EXPECT_EQ(state(), before);
}

}  // namespace
}  // namespace fabevo::test
