// Loading with tools that operations share, against brute force and cases worked on paper.
#include "tests/support/planning.hpp"

namespace fabevo::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

/// Four parts of two operations, which may each run on two of three machines.
struct ToolPlant {
  static constexpr int kParts = 4;
  static constexpr int kTools = 5;
  static constexpr int kMinutes = 60;

  struct Way {
    int machine;
    int minutes;
    int slots;
    unsigned tools;
  };

  explicit ToolPlant(std::minstd_rand& random) {
    const auto draw = [&](int end) { return static_cast<int>(random() % end); };
    std::string tools = "tool,slots,copies\n";
    for (int t = 0; t < kTools; ++t)
      tools += fmt::format("T{},{},{}\n", t, tool_slots[t] = draw(3), copies[t] = 1 + draw(3));
    std::string parts = "part,batch,operation,machine,minutes,slots,tools\n";
    for (int operation = 0; operation < 2 * kParts; ++operation) {
      if (operation % 2 == 0) batch[operation / 2] = 1 + draw(4);
      for (int machine = draw(3); Way& way : ways[operation]) {
        way = {machine++ % 3, 1 + draw(12), draw(3) / 2, static_cast<unsigned>(draw(32))};
        way.tools &= static_cast<unsigned>(draw(32));
        std::vector<std::string> names;
        for (int t = 0; t < kTools; ++t) {
          if (((way.tools >> t) & 1U) != 0) names.push_back(fmt::format("T{}", t));
        }
        parts +=
            fmt::format("P{},{},{},M{},{},{},\"{}\"\n", operation / 2, batch[operation / 2],
                        operation % 2, way.machine, way.minutes, way.slots, fmt::join(names, ","));
      }
    }
    slots = 2 + draw(3);
    folder.write("tools.csv", tools);
    folder.write("parts.csv", parts);
    folder.write("machines.csv",
                 fmt::format("machine,minutes,slots\nM0,{0},{1}\nM1,{0},{1}\nM2,{0},{1}\n",
                             kMinutes, slots));
  }

  [[nodiscard]] bool tools_fit(const std::array<unsigned, 3>& held, std::array<int, 3> used) const {
    for (int t = 0; t < kTools; ++t) {
      int holders = 0;
      for (int m = 0; m < 3; ++m) {
        const int holds = static_cast<int>((held[m] >> t) & 1U);
        holders += holds;
        used[m] += holds * tool_slots[t];
      }
      if (holders > copies[t]) return false;
    }
    return std::ranges::max(used) <= slots;
  }

  /// A part's choice is 0 if it is left out, and else 1 plus a bit for each operation.
  [[nodiscard]] double value(const std::vector<int>& choice, const std::string& rule) const {
    std::array<int, 3> idle{kMinutes, kMinutes, kMinutes};
    std::array<int, 3> used{};
    std::array<unsigned, 3> held{};
    double units = 0;
    for (int operation = 0; operation < 2 * kParts; ++operation) {
      const int part = operation / 2;
      if (choice[part] == 0) continue;
      const Way& way = ways[operation][((choice[part] - 1) >> (operation % 2)) & 1];
      idle[way.machine] -= batch[part] * way.minutes;
      used[way.machine] += way.slots;
      held[way.machine] |= way.tools;
      units += batch[part] / 2.0;
    }
    double unbalance = 0;
    for (const int own : idle) unbalance += rule == "penalized" ? std::abs(own) : own;
    const bool has_time =
        rule == "penalized" || (rule == "pooled" ? unbalance >= 0 : std::ranges::min(idle) >= 0);
    if (!has_time || !tools_fit(held, used)) return -HUGE_VAL;
    return rule == "throughput" ? units
                                : 1 - (unbalance / (3 * kMinutes)) +
                                      (units / (batch[0] + batch[1] + batch[2] + batch[3]));
  }

  std::array<int, kTools> tool_slots{};
  std::array<int, kTools> copies{};
  std::array<int, kParts> batch{};
  std::array<std::array<Way, 2>, std::size_t{2} * kParts> ways{};
  int slots;
  Folder folder;
};

TEST(SharedTools, PlansBoundsAndProofsEqualBruteForce) {
  std::minstd_rand random(1);
  for (int round = 0; round < 40; ++round) {
    const ToolPlant plant(random);
    const std::string rule = std::array{"none", "pooled", "penalized", "throughput"}[round % 4];
    double best = 0;
    for_each_vector({5, 5, 5, 5}, [&](const std::vector<int>& choice) {
      best = std::max(best, plant.value(choice, rule));
    });
    const Args job{"loading", plant.folder.path(),
                   rule == "throughput" ? "--objective" : "--overtime", rule};
    SCOPED_TRACE(round);
    const Outcome searched = solve(job + Args{"--method", "ga", "--generations", "3"});
    EXPECT_NEAR(searched.objective(), best, 1e-9);
    EXPECT_GE(searched.number("/bound"), best - 1e-9);
    // With chains of no trials, the proof must find the plan itself.
    const Outcome proven =
        solve(job + Args{"--method", "exact", "--tune", "first_sweeps=0", "--population", "2"});
    EXPECT_NEAR(proven.objective(), best, 1e-9);
    EXPECT_EQ(proven.status(), "optimal");
    EXPECT_LE(solve(job + Args{"--method", "ccga", "--generations", "2"}).objective(), best + 1e-9);
    if (round == 3) expect_round_trips(job, best);
  }
}

// A and B share the face mill and the one vise on M1. C would need that vise on M2, and D has no
// room.
class Cutters : public testing::Test {
 protected:
  Folder folder{{"parts.csv",
                 "part,batch,operation,machine,minutes,slots,tools\nA,10,1,M1,1,0,\"Face,Vise\"\n"
                 "B,9,1,M1,1,1,\"Face,Vise\"\nC,8,1,M2,1,0,Vise\nD,7,1,M1,1,0,Bore\n"},
                {"machines.csv", "machine,minutes,slots\nM1,99,3\nM2,99,3\n"},
                {"tools.csv", "tool,slots,copies\nFace,2,\nVise,0,1\nBore,3,\n"}};
  Args job{"loading", folder.path(), "--objective", "throughput"};
};

TEST_F(Cutters, TakeTheirSlotsOnceAndNameWhatTheyBlock) {
  const Outcome plan = solve(job);
  EXPECT_EQ(plan.objective(), 19);
  EXPECT_THAT(plan.numbers("machines", "slots"), ElementsAre(3, 0));
  EXPECT_EQ(plan.texts("magazines", "tool"), (Args{"Face", "Vise"}));
  EXPECT_EQ(plan.texts("magazines", "operations"), (Args{"A/1, B/1", "A/1, B/1"}));
  EXPECT_EQ(plan.texts("left_out", "blocked_by"),
            (Args{"tool 'Vise' is 1 copy short",
                  "machine 'M1' is 3 slots short, with no room for 'Bore'"}));
  expect_refusal(job + Args{"--evaluate",
                            folder.write("plan.csv", "part,operation,machine\nA,1,M1\nC,1,M2\n")},
                 {"tool 'Vise' is 1 copy short"}, 3);
}

TEST_F(Cutters, ThatTheTableLacksTakeTheDefaultsWithAWarning) {
  folder.write("tools.csv", "tool,slots\nFace,1\nBore,1\nVice,0\n");
  const Outcome plan = solve(job);
  EXPECT_EQ(plan.objective(), 27);  // A, B and C, or A, C and D, which make 25.
  EXPECT_THAT(plan.err, testing::AllOf(HasSubstr("'Vise'"), HasSubstr("'Vice'")));
}

TEST_F(Cutters, AreNamedOnceInARow) {
  folder.write("parts.csv",
               "part,batch,operation,machine,minutes,slots,tools\nA,1,1,M1,1,0,Face;Face\n");
  expect_refusal(job, {"row 2", "'Face' is named twice"});
}

}  // namespace
}  // namespace fabevo::test
