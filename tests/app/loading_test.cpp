#include <fmt/format.h>

#include <random>

#include "tests/support/program.hpp"

namespace fabevo::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

Args paper_case(const Args& options) { return Args{"loading", bundled("loading-fms1")} + options; }

TEST(Loading, FindsAndProvesTheOptimaOfThePapersCase) {
  // Found by exhaustive search.
  for (const auto& [rule, optimum] :
       {std::pair{"none", 1.388541666667}, {"pooled", 1.592708333333}, {"penalized", 1.53125}}) {
    const Outcome outcome = solve(paper_case({"--overtime", rule}));
    EXPECT_NEAR(outcome.objective(), optimum, 1e-9);
    EXPECT_EQ(outcome.status(), "optimal");
    EXPECT_NEAR(solve(paper_case({"--overtime", rule, "--method", "ga"})).objective(), optimum,
                1e-9);
  }
}

TEST(Loading, ThePapersChromosomeBreaksTheLimits) {
  std::string plan = "part,operation,machine\n";
  for (const int gene : {614, 622, 632, 512, 522, 712, 721, 734, 311, 323, 113})
    plan += fmt::format("{},{},{}\n", gene / 100, gene / 10 % 10, gene % 10);
  Folder folder;
  const Outcome outcome = run(paper_case(
      {"--overtime", "pooled", "--evaluate", folder.write("plan.csv", plan), "--format", "json"}));
  EXPECT_EQ(outcome.code, 3);
  EXPECT_EQ(outcome.numbers("machines", "slots").at(1), 6);
  EXPECT_THAT(outcome.err, HasSubstr("machine '2' is 1 slot short"));
  EXPECT_THAT(outcome.err, HasSubstr(fmt::format("together are {} minutes short", 2148 - 1920)));
}

TEST(Loading, ThePapersGaUsesItsSettings) {
  const Outcome outcome = solve(paper_case({"--method", "ccga", "--overtime", "pooled"}));
  EXPECT_EQ(outcome.number("/evaluations"), 20 * 76);
  EXPECT_GT(outcome.objective(), 1.5);
}

TEST(Loading, SolvesACaseWorkedOnPaperAndSaysWhatBlocksTheRest) {
  const Folder folder{{"parts.csv",
                       "part,batch,operation,machine,minutes,slots\nA,10,1,\"X,Y\",9,1\nB,6,1,X,10,"
                       "1\nC,3,1,X,20,1\nD,1,1,Y,1,2\n"},
                      {"machines.csv", "machine,minutes,slots\nX,100,5\nY,100,2\n"}};
  const Outcome outcome = solve({"loading", folder.path(), "--weights", "2,1"});
  EXPECT_NEAR(outcome.objective(), (2 * 0.75) + 0.8, 1e-12);
  EXPECT_THAT(outcome.texts("operations", "machine"), ElementsAre("Y", "X"));
  EXPECT_THAT(outcome.texts("left_out", "blocked_by"),
              ElementsAre("machine 'X' is 20 minutes short", "machine 'Y' is 1 slot short"));
}

/// Five parts of two operations with two machines each, on three machines.
struct SmallPlant {
  struct Alternative {
    unsigned machine;
    unsigned minutes;
    unsigned slots;
  };

  explicit SmallPlant(unsigned seed) {
    std::minstd_rand random(seed);
    const auto below = [&](unsigned count) { return static_cast<unsigned>(random() % count); };
    for (unsigned part = 0; part < 5; ++part) {
      batch[part] = 1 + below(9);
      for (unsigned i = 0, first = below(3); i < 4; ++i) {
        const Alternative alternative =
            alternatives[part][i] = {(first + i) % 3, below(30), below(3)};
        parts += fmt::format("{},{},{},{},{},{}\n", part, batch[part], i / 2, alternative.machine,
                             alternative.minutes, alternative.slots);
      }
    }
    for (unsigned m = 0; m < 3; ++m) {
      machines +=
          fmt::format("{},{},{}\n", m, minutes[m] = 50 + below(150), slots[m] = 1 + below(4));
    }
  }

  /// Each base-5 digit of `plan` routes a part, or leaves it out. Infeasible plans get -100.
  [[nodiscard]] double cof(unsigned plan, const std::string& rule) const {
    std::array<double, 3> idle = minutes;
    std::array<double, 3> free = slots;
    double selected = 0;
    double all = 0;
    for (unsigned part = 0; part < 5; ++part, plan /= 5) {
      all += batch[part];
      if (plan % 5 == 4) continue;
      selected += batch[part];
      for (const Alternative& alternative :
           {alternatives[part][plan % 5 % 2], alternatives[part][2 + (plan % 5 / 2)]}) {
        idle[alternative.machine] -= batch[part] * alternative.minutes;
        free[alternative.machine] -= alternative.slots;
      }
    }
    const double unbalance = rule == "pooled"
                                 ? idle[0] + idle[1] + idle[2]
                                 : std::abs(idle[0]) + std::abs(idle[1]) + std::abs(idle[2]);
    if (std::ranges::min(free) < 0 || unbalance < 0 ||
        (rule == "none" && std::ranges::min(idle) < 0))
      return -100;
    return 1 - (unbalance / (minutes[0] + minutes[1] + minutes[2])) + (selected / all);
  }

  std::array<unsigned, 5> batch{};
  std::array<std::array<Alternative, 4>, 5> alternatives{};
  std::array<double, 3> minutes{};
  std::array<double, 3> slots{};
  std::string parts = "part,batch,operation,machine,minutes,slots\n";
  std::string machines = "machine,minutes,slots\n";
};

TEST(Loading, MatchesBruteForce) {
  for (unsigned seed = 1; seed <= 12; ++seed) {
    const SmallPlant plant(seed);
    const std::string rule = Args{"none", "pooled", "penalized"}[seed % 3];
    double best = 0;
    for (unsigned plan = 0; plan < 3125; ++plan) best = std::max(best, plant.cof(plan, rule));
    const Folder folder{{"parts.csv", plant.parts}, {"machines.csv", plant.machines}};
    for (const char* method : {"exact", "ga"}) {
      const Outcome outcome = solve(
          {"loading", folder.path(), "--overtime", rule, "--method", method, "--generations", "8"});
      EXPECT_NEAR(outcome.objective(), best, 1e-9) << seed << method;
      EXPECT_GE(outcome.number("/bound"), best - 1e-9);
    }
    EXPECT_LE(solve({"loading", folder.path(), "--overtime", rule, "--method", "ccga"}).objective(),
              best + 1e-9);
  }
}

TEST(Loading, RefusesBadInput) {
  const auto refuse = [](const std::string& parts, const Args& phrases) {
    const Folder folder{{"parts.csv", "part,batch,operation,machine,minutes,slots\n" + parts},
                        {"machines.csv", "machine,minutes,slots\nMill,9,9\n"}};
    expect_refusal({"loading", folder.path()}, phrases);
  };
  refuse("A,1,1,Mil,1,1\n", {"row 2, column 'machine'", "did you mean 'Mill'?"});
  refuse("A,1,1,Mill,1,1\nA,2,2,Mill,1,1\n", {"row 3, column 'batch'", "in row 2"});
  refuse("A,1,1,Mill,1,1\nA,1,1,Mill,2,1\n", {"row 3", "row 2"});
  refuse("A,1,1,Mill,1,1.5\n", {"column 'slots'", "whole number"});
  expect_refusal(paper_case({"--weights", "1"}), {"--weights"});
}

}  // namespace
}  // namespace fabevo::test
