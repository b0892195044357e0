#include <fmt/core.h>

#include "tests/support/program.hpp"

namespace fabevo::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

Args paper_case(const Args& options) { return Args{"lattice", bundled("lattice-ems96")} + options; }

Folder shop() {
  return {
      {"views.csv",
       "view,rows,frequency\nday+shop,1000,1\nmonth+shop,100,2\nday,300,0.5\nmonth,12,4\n(),1,8\n"},
      {"hierarchies.csv", "level,rolls_up_to\nday,month\n"}};
}

TEST(Lattice, ProvesTheOptimaOfThePapersCase) {
  // Each was also proven by HiGHS.
  const std::vector<std::pair<Args, double>> optima{
      {{"--budget", "5%"}, 5382960489},
      {{"--budget", "30%"}, 5090854292},
      {{"--budget", "10%", "--update-frequency", "100"}, 5338705618},
      {{"--budget", "10%", "--base-rows", "2000000"}, 5285332528}};
  for (const auto& [options, optimum] : optima) {
    const Outcome outcome = solve(paper_case(options));
    EXPECT_EQ(outcome.objective(), optimum);
    EXPECT_EQ(outcome.status(), "optimal");
    EXPECT_EQ(outcome.number("/gap"), 0);
  }
}

TEST(Lattice, SolvesACaseWorkedOnPaper) {
  const Folder folder = shop();
  const Outcome outcome = solve({"lattice", folder.path(), "--budget", "112"});
  EXPECT_EQ(outcome.objective(), 1000 + 200 + 500 + 48 + 96);
  EXPECT_THAT(outcome.texts("views", "view"), ElementsAre("month+shop", "month"));
  EXPECT_EQ(outcome.text("/plan/views/1/built_from"), "month+shop");
  EXPECT_EQ(outcome.number("/metrics/no_views_cost"), 15500);
}

TEST(Lattice, SeveralCubesShareTheBudgetAndTheGrandTotal) {
  const auto columns = [](char letter) {
    std::string name;
    for (int i = 0; i < 50; ++i) name += fmt::format("{}{}{}", i == 0 ? "" : "+", letter, i);
    return name;
  };
  const Folder folder{
      {"views.csv", fmt::format("view,rows,frequency,cube\n{},100,1,A\na0,10,1,A\n(),1,1,A\n"
                                "{},60,1,B\nb0,20,1,B\nb1,30,1,B\n",
                                columns('a'), columns('b'))},
      {"hierarchies.csv", "level,rolls_up_to\nb0,b1\n"}};
  const Args job{"lattice", folder.path(), "--base-rows", "1000", "--budget", "70"};
  const Outcome outcome = solve(job);
  EXPECT_THAT(outcome.texts("views", "view"), ElementsAre(columns('b'), "a0"));
  EXPECT_EQ(outcome.objective(), 1000 + 10 + 10 + 60 + 60 + 60);
  EXPECT_EQ(outcome.status(), "optimal");
  EXPECT_EQ(solve(job + Args{"--keep", "b0"}).objective(), 1000 + 10 + 1 + 1000 + 20 + 20);
  expect_refusal(job + Args{"--cover-dimensions"}, {"one cube"});
}

TEST(Lattice, ProvesTheOptimumWhereSetsMissTheBudgetByAFewRowsInBillions) {
  const Folder folder{
      {"views.csv",
       "view,rows,frequency\na0+b1+c0+d1,999999999,3\nb0+c0+d1,999999998,1\n"
       "a0+b0+c0,999999997,5775\nd0,999999998,1\nb1,999999999,2336\nb1+c0+d1,999999997,94\n"},
      {"hierarchies.csv", "level,rolls_up_to\nb0,b1\nd0,d1\n"}};
  const Outcome outcome = solve({"lattice", folder.path(), "--base-rows", "2000000000", "--budget",
                                 "1999999994", "--cover-dimensions"});
  EXPECT_EQ(outcome.json("/objective"), "8214999975385");
}

TEST(Lattice, ALargeOneWaitsSeldomAndWorksInWideCalls) {
  const Folder cube;
  ASSERT_EQ(run({"generate", "lattice", "--dimensions", "15", "--out", cube.path()}).code, 0);
  const Args job{"lattice", cube.path(), "--budget",     "5%",     "--backend",
                 "cpu",     "--tune",    "rounds_max=3", "--tune", "wide_effort=0.3"};
  const Outcome outcome = solve(job + Args{"--threads", "2"});
  EXPECT_LT(outcome.number("/objective"), outcome.number("/metrics/greedy_cost"));
  EXPECT_EQ(outcome.number("/generations"), 0);
  std::vector<std::string> wide;
  for (const Phase& phase : outcome.phases()) {
    EXPECT_LT(phase.calls, 200) << phase.name;
    if (phase.warps >= 1000) wide.push_back(phase.name);
  }
  EXPECT_THAT(wide, testing::ElementsAre("greedy", "relaxation", "rounding", "shared annealing"));
}

TEST(Lattice, BudgetsComeInThreeUnits) {
  const Folder folder{{"views.csv", "view,rows\na,60\nb,40\n"}};
  for (const auto& [budget, rows] : {std::pair{"29%", 29}, {"1.5x", 90}, {"1e3", 1000}, {"0", 0}}) {
    EXPECT_EQ(solve({"lattice", folder.path(), "--budget", budget}).number("/metrics/budget"),
              rows);
  }
  expect_refusal({"lattice", folder.path()}, {"--budget"});
  expect_refusal({"lattice", folder.path(), "--budget", "-5%"}, {"--budget", "'-5%'"});
}

TEST(Lattice, KeepsViewsNamedInAnyOrder) {
  const Folder folder = shop();
  const Args keep{"lattice", folder.path(), "--keep", "shop + month", "--keep", "day"};
  EXPECT_THAT(solve(keep + Args{"--budget", "400"}).texts("views", "view"),
              ElementsAre("day", "month+shop"));
  expect_refusal(keep + Args{"--budget", "399"}, {"400 rows", "1 over the budget"}, 3);
  expect_refusal({"lattice", folder.path(), "--budget", "9", "--keep", "mnth"},
                 {"--keep", "'month'?"});
}

TEST(Lattice, EveryBackEndGivesTheSamePlan) {
  for (const char* method : {"ga", "fgs-ga", "bgs-ga"}) {
    const Args search = paper_case(
        {"--budget", "5%", "--method", method, "--population", "7", "--generations", "3"});
    const std::string plan = solve(search + Args{"--backend", "reference"}).json("/plan");
    for (const char* threads : {"1", "2", "5"}) {
      EXPECT_EQ(solve(search + Args{"--backend", "cpu", "--threads", threads}).json("/plan"), plan);
    }
  }
}

TEST(Lattice, ThePapersGasUseItsSettings) {
  const Outcome outcome = solve(paper_case({"--budget", "30%", "--method", "fgs-ga"}));
  EXPECT_EQ(outcome.number("/generations"), 150);
  EXPECT_EQ(outcome.number("/evaluations"), 50 * 151);
  EXPECT_EQ(outcome.json("/bound"), "null");
}

TEST(Lattice, TextLeadsWithTheAnswer) {
  const Folder folder = shop();
  const std::string text = run({"lattice", folder.path(), "--budget", "113"}).out;
  EXPECT_THAT(text, testing::StartsWith("Cost    1,756 rows read\nGap     none"));
  EXPECT_THAT(text, HasSubstr("88.7% less than with no views, the same as greedy"));
  EXPECT_THAT(text, HasSubstr("113 of 113 rows"));
}

TEST(Lattice, AssessesAPlanAndNamesWhatItViolates) {
  Folder folder = shop();
  const Args evaluate_plan{"lattice", folder.path(), "--evaluate",
                           folder.write("plan.csv", "view\nday\n")};
  EXPECT_EQ(solve(evaluate_plan).objective(), 3000 + (12.5 * 300));
  expect_refusal(evaluate_plan + Args{"--budget", "250", "--cover-dimensions", "--keep", "()"},
                 {"50 over the budget", "dimension 'shop'", "'()' is missing"}, 3);
}

TEST(Lattice, RefusesBadTables) {
  const auto refuse = [](const std::string& views, const std::string& hierarchies,
                         const Args& phrases) {
    const Folder folder{{"views.csv", "view,rows\n" + views},
                        {"hierarchies.csv", "level,rolls_up_to\n" + hierarchies}};
    expect_refusal({"lattice", folder.path(), "--budget", "1x"}, phrases);
  };
  refuse("a,1\nb,many\n", "", {"views.csv, row 3, column 'rows'", "whole number", "'many'"});
  refuse("a,-1\n", "", {"row 2", "'-1'"});
  refuse("a+,1\n", "", {"row 2, column 'view'", "empty"});
  refuse("a+b,1\nb+a,2\n", "", {"row 3", "also in row 2"});
  refuse("", "", {"no rows"});
  refuse("a,1\nb,1\n", "a,b\nb,a\n", {"hierarchies.csv", "cycle through 'a', 'b'"});
  refuse("day,1\nmonth,1\n", "day,Month\n",
         {"row 2, column 'rolls_up_to'", "did you mean 'month'?"});
  std::string wide;
  for (int column = 0; column <= 64; ++column) wide += "c" + std::to_string(column) + ",1\n";
  refuse(wide, "", {"row 66", "the limit is 64"});
}

TEST(Lattice, GeneratesWhatItCanRead) {
  const Folder first;
  const Folder second;
  const Args generate{"generate", "lattice", "--dimensions", "3", "--levels", "2", "--out"};
  EXPECT_THAT(run(generate + Args{first.path()}).out, HasSubstr("views.csv: 27 rows"));
  run(generate + Args{second.path()});
  EXPECT_EQ(first.read("views.csv"), second.read("views.csv"));
  run(generate + Args{second.path(), "--seed", "2"});
  EXPECT_NE(first.read("views.csv"), second.read("views.csv"));
  EXPECT_EQ(solve({"lattice", first.path(), "--budget", "20%"}).status(), "optimal");
  expect_refusal({"generate", "lattice", "--dimensions", "40", "--out", first.path()}, {"--views"});
}

}  // namespace
}  // namespace fabevo::test
