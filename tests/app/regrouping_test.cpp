// Grouping from today's groups, against brute force and cases worked on paper.
#include "tests/support/partitions.hpp"
#include "tests/support/planning.hpp"

namespace fabevo::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

/// For each number of moves, the least objective with at most so many. A line of 3 means a new
/// product.
std::array<double, 7> least_by_moves(const SmallDemand& demand, const std::array<int, 6>& line,
                                     int objective) {
  std::array<double, 7> least{};
  least.fill(HUGE_VAL);
  for_each_partition(SmallDemand::kProducts, [&](const Partition& groups) {
    double total = 0;
    std::array<int, 6> label{};
    for (int g = 0; const std::vector<int>& group : groups) {
      total += demand.costs(group)[objective];
      for (const int product : group) label[product] = g;
      ++g;
    }
    if (demand.has(3) && (label[0] != label[5] || label[0] == label[3] || label[1] == label[4]))
      return;
    // Each line keeps one group, or none.
    const int choices = static_cast<int>(groups.size()) + 1;
    for_each_vector({choices, choices, choices}, [&](const std::vector<int>& kept) {
      for (int i = 0; i < 3; ++i) {
        if (kept[i] != choices - 1 && kept[i] == kept[(i + 1) % 3]) return;
      }
      int moves = 0;
      for (int i = 0; i < 6; ++i) moves += line[i] < 3 && kept[line[i]] != label[i] ? 1 : 0;
      for (; moves < 7; ++moves) least[moves] = std::min(least[moves], total);
    });
  });
  return least;
}

void expect_savings(const Outcome& plan, const std::array<double, 7>& least,
                    const char* objective) {
  const std::vector<double> values = plan.numbers("savings", objective);
  for (std::size_t row = 0; const double moves : plan.numbers("savings", "moves"))
    EXPECT_NEAR(values[row++], least.at(static_cast<int>(moves)), 1e-7 * plan.objective());
  const auto fewest = std::ranges::find_if(
                          least, [&](double own) { return own <= plan.objective() * (1 + 1e-7); }) -
                      least.begin();
  EXPECT_EQ(plan.number("/metrics/moves"), fewest);
}

TEST(Regrouping, EveryMixOfOptionsEqualsBruteForce) {
  std::minstd_rand random(5);
  int refused = 0;
  for (unsigned round = 0; round < 32; ++round) {
    SmallDemand demand(random, round / 2);
    const char* objective = round % 2 == 0 ? "atr" : "sse";
    std::array<int, 6> line{};
    std::string current = "product,group\n";
    for (int i = 0; i < 6; ++i) {
      line[i] = static_cast<int>(random() % (i < 4 ? 3 : 4));
      if (line[i] < 3) current += fmt::format("P{},L{}\n", i, line[i]);
    }
    demand.folder.write("current.csv", current);
    const std::array<double, 7> least = least_by_moves(demand, line, static_cast<int>(round % 2));
    const auto limit = random() % 4;
    const Args job =
        demand.job() + Args{"--objective", objective, "--max-moves", std::to_string(limit)};
    SCOPED_TRACE(testing::PrintToString(job) + current);
    if (least[limit] == HUGE_VAL) {
      expect_refusal(
          job,
          {fmt::format("cannot be met in fewer than {} move", std::ranges::count(least, HUGE_VAL))},
          3);
      ++refused;
      continue;
    }
    const Outcome searched = solve(job + Args{"--method", "ga", "--generations", "2"});
    EXPECT_NEAR(searched.objective(), least[limit], 1e-7 * least[limit]);
    expect_savings(searched, least, objective);
    const Outcome proven = solve(job + Args{"--generations", "2"});
    EXPECT_NEAR(proven.objective(), least[limit], 1e-7 * least[limit]);
    EXPECT_EQ(proven.status(), "optimal");
  }
  EXPECT_GT(refused, 2);
}

// A tool has 100 minutes, whatever its company. The lines need 1.2, 1.3 and 0.5 tools, and so
// have 5.
class Lines : public testing::Test {
 protected:
  Folder folder{{"demand.csv", "product,W1\nA,100\nB,20\nC,100\nD,30\nE,50\n"},
                {"current.csv", "product,group\nA,North\nB,North\nC,South\nD,South\nE,West\n"}};
  Args job{"grouping", folder.path(), "--tool-minutes",    "100", "--availability",     "1",
           "--mixing", "1",           "--utilization-low", "1",   "--utilization-high", "1"};
};

TEST_F(Lines, KeepTheirNamesAndShowWhatEachMoveSaves) {
  const Args limited = job + Args{"--max-moves", "3"};
  const Outcome plan = solve(limited);
  EXPECT_THAT(plan.numbers("savings", "tools_saved"), ElementsAre(0, 1, 2, 2));
  EXPECT_EQ(plan.number("/metrics/moves"), 2);
  EXPECT_EQ(plan.texts("moves", "from").size(), 2);
  EXPECT_THAT(plan.texts("products", "group"),
              testing::Each(testing::AnyOf("North", "South", "West")));
  EXPECT_THAT(run(limited).out, HasSubstr("Move 2 products, and save 2 of 5 tools."));
  EXPECT_EQ(plan.texts("comparison", "plan")[1], "current");
  EXPECT_EQ(solve(job).number("/metrics/moves"), 2);
  expect_round_trips(limited, 3);
}

TEST_F(Lines, AnEvaluationCountsMovesByName) {
  const Args renamed =
      job +
      Args{"--evaluate",
           folder.write("plan.csv", "product,group\nA,East\nB,East\nC,South\nD,South\nE,West\n")};
  const Outcome plan = solve(renamed);
  EXPECT_EQ(plan.texts("moves", "product"), (Args{"A", "B"}));
  EXPECT_EQ(plan.texts("moves", "to"), (Args{"East", "East"}));
  expect_refusal(renamed + Args{"--max-moves", "1"}, {"makes 2 moves"}, 3);
}

TEST_F(Lines, ANewProductIsPlacedFreelyAndOneThatHasGoneIsNamed) {
  folder.write("current.csv", "product,group\nA,North\nB,North\nC,South\nD,South\nZ,New 1\n");
  folder.write("rules.csv", "product,other,rule\nE,A,apart\nE,C,apart\n");
  const Outcome plan = solve(job + Args{"--max-moves", "0"});
  EXPECT_EQ(plan.texts("products", "group"), (Args{"North", "North", "South", "South", "New 2"}));
  EXPECT_THAT(plan.err, HasSubstr("'Z'"));
}

TEST_F(Lines, ALimitNeedsTheTableAndAMethodThatCountsMoves) {
  expect_refusal({"grouping", bundled("grouping-14"), "--max-moves", "1"}, {"--current FILE"});
  expect_refusal(job + Args{"--max-moves", "1", "--method", "greedy"}, {"do not count moves"});
}

TEST(Regrouping, TakesAResultAsTodaysGroups) {
  const Folder out;
  const Args job{"grouping", bundled("grouping-14")};
  for (const char* plan : {"plan", kHasXlsxWriter ? "plan.xlsx" : "plan"}) {
    const double tools = solve(job + Args{"--out", out.path(plan)}).objective();
    const Outcome again = solve(job + Args{"--current", out.path(plan)});
    EXPECT_EQ(again.objective(), tools);
    EXPECT_EQ(again.number("/metrics/moves"), 0);
  }
}

}  // namespace
}  // namespace fabevo::test
