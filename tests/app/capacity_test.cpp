#include <fmt/format.h>

#include <random>

#include "tests/support/program.hpp"

namespace fabevo::test {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;

Args paper_case(const Args& options) {
  return Args{"capacity", bundled("capacity-backend")} + options;
}

auto near(double value) { return DoubleNear(value, 1e-6); }

/// A unit of A takes 0.25 hours of the press, which has 80. One of B takes 0.1 there, and 0.2 of an
/// oven, which has 100.
Folder shop(const std::string& demand = "A,40,1000,0.8,1\nB,0,1000,1,1\n") {
  return {{"routes.csv",
           "product,operation,machine,uph,teep\nA,1,Press,10,0.5\nB,1,Press,10,\nB,2,Oven,5,\n"},
          {"machines.csv", "machine,count,hours,teep\nPress,2,50,0.8\nOven,1,100,1\n"},
          {"demand.csv", "product,min,max,yield,value\n" + demand}};
}

TEST(Capacity, SolvesACaseWorkedOnPaper) {
  const Folder folder = shop();
  const Outcome outcome = solve({"capacity", folder.path()});
  EXPECT_EQ(outcome.status(), "optimal");
  EXPECT_THAT(outcome.err, HasSubstr("empty or NA cells in column 'teep' were taken as 1: 2"));
  EXPECT_THAT(outcome.numbers("products", "quantity"), ElementsAre(near(120), near(500)));
  EXPECT_THAT(outcome.numbers("flows", "quantity"), ElementsAre(near(150), near(500), near(500)));
  EXPECT_THAT(outcome.numbers("machines", "utilization_at_min"), ElementsAre(near(0.125), 0));
  EXPECT_THAT(outcome.numbers("machines", "shadow_price"), ElementsAre(near(4), near(3)));
  // A second oven is not worth its price of 300, because the press runs out at 700 of B.
  EXPECT_THAT(outcome.numbers("bottlenecks", "one_more_adds"), ElementsAre(near(160), near(120)));
}

TEST(Capacity, WeighsValuesAndDividesMonthlyDemand) {
  const Folder folder = shop("A,0,417,0.8,3\nB,41.7,1e15,1,1\n");
  EXPECT_THAT(solve({"capacity", folder.path(), "--monthly"}).numbers("products", "quantity"),
              ElementsAre(near(100), near(500)));
  EXPECT_NEAR(solve({"capacity", folder.path()}).objective(), (3 * (80 - 4.17) * 4) + 41.7, 1e-6);
}

TEST(Capacity, MakesMoreThanTheMinimumEvenWithNoTime) {
  // A rises from 40 towards 320, and B from 0 towards 500, until the press is full at 70 / 120 of
  // the way.
  const Outcome outcome = solve({"capacity", shop().path(), "--time-limit", "1e-9"});
  EXPECT_NEAR(outcome.objective(), 40 + (780 * 70.0 / 120), 0.5);
  EXPECT_EQ(outcome.status(), "feasible");
}

TEST(Capacity, NamesTheHoursThatTheMinimumDemandLacks) {
  const Folder folder = shop("A,100,1000,0.8,1\nB,600,1000,1,1\n");
  for (const char* method : {"auto", "exact", "ga", "cpga"}) {
    expect_refusal({"capacity", folder.path(), "--method", method},
                   {"'Press' 5 hours short", "'Oven' 20 hours short"}, 3);
  }
}

TEST(Capacity, FindsFlowsWhereFillingTheFastestMachineFails) {
  // A would take X, which leaves B with too little. Only A on Y, and B on X, fits.
  const Folder folder{
      {"routes.csv",
       "product,operation,machine,uph\nA,1,X,4\nA,1,Y,1\nB,1,X,4\nB,1,Z,2\nC,1,Y,1\n"},
      {"machines.csv", "machine,count,hours\nX,1,10\nY,1,50\nZ,0,10\n"},
      {"demand.csv", "product,min,max\nA,40,40\nB,40,40\nC,0,99\n"}};
  for (const char* method : {"exact", "ga"})
    EXPECT_NEAR(solve({"capacity", folder.path(), "--method", method}).objective(), 90, 1e-4);
}

TEST(Capacity, SolvesThePapersScenarios) {
  // The optima are from HiGHS, and the other figures from the paper.
  const std::array optima{803393.6363636, 743053.5885167, 756802.7272727};
  const std::array published{770104, 740221, 743485};
  const Outcome all = solve(paper_case({}));
  EXPECT_EQ(all.status(), "optimal");
  EXPECT_THAT(all.numbers("scenarios", "output"), testing::Pointwise(DoubleNear(1e-4), optima));
  EXPECT_EQ(all.texts("products", "scenario").back(), "3");
  for (std::size_t i = 0; i < optima.size(); ++i) {
    const Args job = paper_case({"--scenario", std::to_string(i + 1), "--method"});
    const double ours = solve(job + Args{"ga", "--generations", "10"}).objective();
    EXPECT_GT(ours, std::max<double>(0.995 * optima.at(i), published.at(i)));
    EXPECT_LE(ours, optima.at(i) + 1e-3);
    EXPECT_GT(solve(job + Args{"cpga", "--runs", "5"}).objective(), 0.98 * published.at(i));
  }
  expect_refusal(paper_case({"--scenario", "4"}), {"--scenario", "1, 2, 3"});
}

TEST(Capacity, TheGaStartsNearTheOptimumOfManyProducts) {
  EXPECT_LT(solve({"capacity", bundled("capacity-60"), "--method", "ga", "--generations", "0",
                   "--population", "6"})
                .number("/gap"),
            0.13);
}

TEST(Capacity, MatchesBruteForce) {
  // A has two machines and B one route over both, so a plan is three numbers: try a grid of the
  // two flows of A, and give B what is left.
  for (unsigned seed = 1; seed <= 10; ++seed) {
    std::minstd_rand random(seed);
    std::array<double, 6> n{};
    for (double& number : n) number = 1 + static_cast<double>(random() % 9);
    const Folder folder{
        {"routes.csv",
         fmt::format("product,operation,machine,uph\nA,1,X,{}\nA,1,Y,{}\nB,1,X,{}\nB,2,Y,{}\n",
                     n[0], n[1], n[2], n[3])},
        {"machines.csv", "machine,count,hours\nX,1,10\nY,1,10\n"},
        {"demand.csv",
         fmt::format("product,min,max,value\nA,5,60,1\nB,0,{},{}\n", 10 * n[4], n[5] / 2)}};
    double best = 0;
    for (int i = 0; i <= 300; ++i) {
      for (int j = 0; j <= 300; ++j) {
        const double x = i / 30.0;
        const double y = j / 30.0;
        const double a = std::min((x * n[0]) + (y * n[1]), 60.0);
        if (a >= 5) {
          best = std::max(best,
                          a + (n[5] / 2 * std::min({(10 - x) * n[2], (10 - y) * n[3], 10 * n[4]})));
        }
      }
    }
    const double exact = solve({"capacity", folder.path()}).objective();
    EXPECT_GE(exact, best - 1e-9) << seed;
    EXPECT_LE(exact, best * 1.01) << seed;
    EXPECT_LE(
        solve({"capacity", folder.path(), "--method", "ga", "--generations", "3"}).objective(),
        exact + 1e-6);
  }
}

TEST(Capacity, PlansForTheShareOfWeeksAskedFor) {
  // With 80 to 120 hours, a load of 84 fits in nine weeks out of ten.
  const Folder folder{{"routes.csv", "product,operation,machine,uph\nA,1,X,1\n"},
                      {"machines.csv", "machine,count,hours\nX,1,100\n"},
                      {"demand.csv", "product,min,max\nA,82,500\n"}};
  const Args job{"capacity", folder.path(), "--teep-spread", "0.2",         "--generations",
                 "1",        "--samples",   "4000",          "--confidence"};
  const Outcome outcome = solve(job + Args{"0.9"});
  EXPECT_NEAR(outcome.objective(), 84, 0.6);
  EXPECT_EQ(outcome.status(), "feasible");
  EXPECT_EQ(outcome.number("/bound"), 100);
  EXPECT_NEAR(outcome.number("/metrics/fit_share_fresh"), (120 - outcome.objective()) / 40, 0.01);
  EXPECT_NE(outcome.number("/metrics/fit_share_fresh"),
            outcome.number("/metrics/fit_share_sampled"));
  expect_refusal(job + Args{"0.99"}, {"minimum demand fits in 9", "99%"}, 3);
  expect_refusal(job + Args{"0.9", "--method", "exact"}, {"--teep-spread"});
  expect_refusal({"capacity", folder.path(), "--confidence", "0.9"}, {"need --teep-spread"});
}

TEST(Capacity, AssessesAPlanAndNamesWhatItViolates) {
  Folder folder = shop();
  const Outcome outcome = run({"capacity", folder.path(), "--evaluate",
                               folder.write("plan.csv", "product,quantity\nA,30\nB,550\n")});
  EXPECT_EQ(outcome.code, 3);
  EXPECT_THAT(outcome.err, HasSubstr("'A' is 10 under its min"));
  EXPECT_THAT(outcome.err, HasSubstr("'Oven' 10 hours short"));
}

TEST(Capacity, RefusesBadDemand) {
  const auto refuse = [](const std::string& demand, const Args& phrases) {
    expect_refusal({"capacity", shop(demand).path()}, phrases);
  };
  refuse("A,5,4,1,1\n", {"demand.csv, row 2, column 'min'", "above the max"});
  refuse("a,1,4,1,1\n", {"did you mean 'A'?"});
  refuse("A,1,4,95,1\n", {"column 'yield'", "'95'"});
  refuse("A,1,4,1,1\nA,1,5,1,1\n", {"row 3", "row 2"});
}

}  // namespace
}  // namespace fabevo::test
