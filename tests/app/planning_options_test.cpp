// Periods, purchases, throughput, service levels, rules and lots, against brute force and cases
// worked on paper.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <random>

#include "tests/support/planning.hpp"
#include "tests/support/program.hpp"

namespace fabevo::test {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Pointwise;

auto near(const std::vector<double>& values) { return Pointwise(DoubleNear(1e-7), values); }

// One machine makes 100 units in a period.
class Periods : public testing::Test {
 protected:
  Args job(const std::string& demand,
           const std::string& machines = "machine,count,hours\nM,1,10\n") {
    folder.write("demand.csv", demand);
    folder.write("machines.csv", machines);
    return {"capacity", folder.path()};
  }

  Folder folder{{"routes.csv", "product,operation,machine,uph\nP,1,M,10\nQ,1,M,10\n"}};
};

TEST_F(Periods, BuildAheadOfAPeakIfHoldingPays) {
  // Of the 150 that W10 lacks, W9 can make 60 at a cost of 1, and W8 70 at a cost of 2.
  const std::string rows =
      "period,product,min,max,value,holding\nW10,P,0,250,{0},1\nW8,P,30,30,{0},1\nW9,P,40,40,{0},"
      "1\n";
  const Outcome dear = solve(job(fmt::format(fmt::runtime(rows), 5)));
  EXPECT_EQ(dear.texts("products", "period"), (Args{"W8", "W9", "W10"}));
  EXPECT_THAT(dear.numbers("products", "stock"), near({70, 130, 0}));
  EXPECT_NEAR(dear.objective(), (5 * 300) - 200, 1e-7);
  expect_round_trips({"capacity", folder.path()}, 1300);
  const Outcome cheap = solve(job(fmt::format(fmt::runtime(rows), 1.5)));
  EXPECT_THAT(cheap.numbers("products", "made"), near({30, 100, 100}));
  EXPECT_THAT(cheap.numbers("products", "quantity"), near({30, 40, 160}));
}

TEST_F(Periods, TiesGoToLessStockAndAShutdownIsBridged) {
  const Outcome plan =
      solve(job("period,product,min,max,stock\n1,P,0,10,25\n2,P,0,10,\n3,P,50,50,\n3,Q,0,20,\n",
                "machine,period,count,hours\nM,,1,10\nM,3,1,0\n"));
  EXPECT_NEAR(plan.objective(), 90, 1e-7);
  EXPECT_THAT(plan.numbers("products", "made"), near({0, 0, 45, 20, 0, 0}));
  EXPECT_EQ(plan.err, "");
}

TEST_F(Periods, OperationsLoseUnits) {
  folder.write("routes.csv", "product,operation,machine,uph,yield\nP,1,M,10,0.5\nP,2,M,10,0.8\n");
  // A good unit takes 1 / (0.5 * 0.5 * 0.8) = 5 first operations, and 2.5 second ones.
  for (const char* demand :
       {"product,min,max,yield\nP,0,99,0.5\n", "period,product,min,max,yield\n1,P,0,99,0.5\n"}) {
    const Outcome plan = solve(job(demand, "machine,count,hours\nM,1,7.5\n"));
    EXPECT_NEAR(plan.objective(), 10, 1e-9);
    EXPECT_THAT(plan.numbers("flows", "quantity"), near({50, 25}));
  }
}

TEST_F(Periods, WhatDoesNotFitIsNamed) {
  const Args peak = job("period,product,min,max\nW1,P,0,0\nW2,P,230,230\n",
                        "machine,count,hours,max_count\nM,1,10,1\n");
  expect_refusal(peak, {"machine 'M' is 3 hours short"}, 3);
  expect_refusal(peak + Args{"--buy", "min"},
                 {"in period 'W2', 'P' is 30 under its min at any price", "'M'"}, 3);
  expect_refusal(peak + Args{"--method", "cpga"}, {"cannot take periods"});
  const std::string plan =
      folder.write("plan.csv", "period,product,quantity,made\nW1,P,0,100\nW2,P,230,100\n");
  expect_refusal(peak + Args{"--evaluate", plan}, {"30 more of 'P' have been shipped"}, 3);
  expect_refusal(
      peak + Args{"--buy", "min", "--evaluate", folder.write("buy.csv", "machine,buy\nM,1\n")},
      {"1 over its max_count"}, 3);
}

TEST_F(Periods, AHeaderThatIsGivenToScenarioIsNoPeriod) {
  EXPECT_EQ(solve(job("period,product,min,max\n1,P,0,0\n2,P,0,500\n") +
                  Args{"--column", "scenario=period"})
                .objective(),
            100);
}

TEST_F(Periods, PurchasesEqualBruteForce) {
  // The product needs A, and then B or C. Purchases are enough if, by the end of each period, the
  // machines can have made all that was due.
  folder.write("routes.csv", "product,operation,machine,uph\nP,1,A,7\nP,2,B,5\nP,2,C,9\n");
  std::minstd_rand random(1);
  const auto draw = [&](int end) { return static_cast<int>(random() % end); };
  for (int round = 0; round < 12; ++round) {
    const std::array price{1 + draw(30), 1 + draw(30), 1 + draw(50)};
    const std::array hours{10, draw(10), 10};
    const int room = 1 + draw(4);
    std::string demand = "scenario,period,product,min,max\n";
    std::array<std::array<int, 3>, 2> due{};
    for (int i = 0; i < 6; ++i)
      demand += fmt::format("{},{},P,0,{}\n", i / 3, i % 3, due[i / 3][i % 3] = draw(300));
    double least = HUGE_VAL;
    for_each_vector({8, 8, room}, [&](const std::vector<int>& extra) {
      const int per_hour = std::min(7 * (1 + extra[0]), (5 * extra[1]) + (9 * (1 + extra[2])));
      for (const auto& own : due) {
        for (int t = 0, stock = 0; t < 3; ++t) {
          stock += (per_hour * hours[t]) - own[t];
          if (stock < 0) return;
        }
      }
      least = std::min<double>(
          least, (price[0] * extra[0]) + (price[1] * extra[1]) + (price[2] * extra[2]));
    });
    const Args buy = job(demand, fmt::format("machine,period,count,hours,price,max_count\nA,,1,10,{"
                                             "0},\nB,,0,10,{1},\nC,,1,10,{2},{3}\n"
                                             "A,1,1,{4},,\nB,1,0,{4},,\nC,1,1,{4},,\n",
                                             price[0], price[1], price[2], room, hours[1])) +
                     Args{"--buy", "max"};
    const Outcome bought = solve(buy);
    EXPECT_EQ(bought.objective(), least) << demand;
    EXPECT_EQ(bought.status(), "optimal");
    EXPECT_LE(solve(buy + Args{"--time-limit", "0.000001"}).number("/bound"), least);
  }
}

TEST(PlanningOptions, TheBundledPeriodsHaveTheOptimaOfAnotherSolver) {
  const Args job{"capacity", bundled("capacity-periods")};
  EXPECT_NEAR(solve(job).objective(), 43'103'440.18, 0.005);
  expect_round_trips(job + Args{"--buy", "max"}, 2150);
}

/// Six parts of one operation, on either of two machines with 100 minutes and 4 slots.
struct SmallPlant {
  explicit SmallPlant(std::minstd_rand& random) {
    std::string rows = "part,batch,operation,machine,minutes,slots,value,required\n";
    const auto draw = [&](int end) { return static_cast<int>(random() % end); };
    for (int i = 0; i < 6; ++i) {
      const Part& part = parts.emplace_back(
          Part{1 + draw(3), {5 + draw(25), 5 + draw(25)}, 1 + draw(3), 1 + draw(3), draw(3) == 0});
      for (const int m : {0, 1}) {
        rows += fmt::format("P{},{},1,M{},{},{},{},{}\n", i, part.batch, m, part.minutes[m],
                            part.slots, part.value, part.required ? "yes" : "no");
      }
      all_batches += part.batch;
    }
    folder.write("parts.csv", rows);
  }

  /// The best (COF, 0) or (value, -minutes), or nothing if the required parts do not fit.
  [[nodiscard]] std::optional<std::pair<double, double>> best(bool by_cof) const {
    std::optional<std::pair<double, double>> found;
    for_each_vector(std::vector(6, 3), [&](const std::vector<int>& machine) {
      std::array<int, 3> minutes{};
      std::array<int, 3> slots{};
      double batches = 0;
      double value = 0;
      for (int i = 0; i < 6; ++i) {
        if (machine[i] == 2 && parts[i].required) return;
        if (machine[i] == 2) continue;
        minutes[machine[i]] += parts[i].batch * parts[i].minutes[machine[i]];
        slots[machine[i]] += parts[i].slots;
        batches += parts[i].batch;
        value += parts[i].value;
      }
      if (std::ranges::max(minutes) > 100 || std::ranges::max(slots) > 4) return;
      const double busy = minutes[0] + minutes[1];
      found = std::max(found,
                       std::optional(by_cof ? std::pair((busy / 200) + (batches / all_batches), 0.0)
                                            : std::pair(value, -busy)));
    });
    return found;
  }

  struct Part {
    int batch;
    std::array<int, 2> minutes;
    int slots;
    int value;
    bool required;
  };

  std::vector<Part> parts;
  double all_batches = 0;
  Folder folder{{"machines.csv", "machine,minutes,slots\nM0,100,4\nM1,100,4\n"}};
};

TEST(PlanningOptions, ThroughputAndRequiredPartsEqualBruteForce) {
  std::minstd_rand random(2);
  std::set<bool> feasible;
  for (int round = 0; round < 16; ++round) {
    const SmallPlant plant(random);
    for (const bool by_cof : {true, false}) {
      const auto best = plant.best(by_cof);
      feasible.insert(best.has_value());
      const Args job{"loading",     plant.folder.path(),
                     "--objective", by_cof ? "cof" : "throughput",
                     "--method",    Args{"auto", "ga", "exact"}[round % 3]};
      if (!best) {
        expect_refusal(job, {"the required parts do not fit together", "is left out"}, 3);
        continue;
      }
      const Outcome found = solve(job);
      EXPECT_NEAR(found.objective(), best->first, 1e-12) << round;
      EXPECT_GE(found.number("/bound"), best->first - 1e-12);
      EXPECT_EQ(by_cof ? 0 : -found.number("/metrics/minutes"), best->second) << round;
    }
  }
  EXPECT_EQ(feasible.size(), 2);
}

TEST(PlanningOptions, CofSaysWhenItHasTakenASlowMachine) {
  const Args job{"loading", bundled("loading-slow")};
  EXPECT_THAT(solve(job).text("/warnings/0"), HasSubstr("would fit in 100 minutes"));
  EXPECT_EQ(solve(job + Args{"--objective", "throughput"}).texts("operations", "machine"),
            Args{"FAST"});
  expect_round_trips(job + Args{"--objective", "throughput"}, 10);
  expect_refusal(job + Args{"--objective", "throughput", "--overtime", "pooled"}, {"--overtime"});
}

TEST(PlanningOptions, EveryMixOfGroupingOptionsEqualsBruteForce) {
  std::minstd_rand random(3);
  for (unsigned options = 1; options < 16; ++options) {
    const SmallDemand demand(random, options);
    const int objective = static_cast<int>(random() % 2);
    const double least = demand.least(objective);
    const Args job =
        demand.job() + Args{"--objective", objective == 0 ? "atr" : "sse", "--generations", "6"};
    SCOPED_TRACE(testing::PrintToString(job));
    for (const char* method : {"exact", "ga"})
      EXPECT_NEAR(solve(job + Args{"--method", method}).objective(), least, 1e-7 * least) << method;
    // These must at least obey the rules, or they would not end with a plan.
    for (const char* method : {"greedy", "matrix-ga"})
      EXPECT_GE(solve(job + Args{"--method", method}).objective(), least * (1 - 1e-7));
    if (options == 15) expect_round_trips(job, least);
  }
}

TEST(PlanningOptions, ProductsThatOffsetEachOtherSaveToolsAtAServiceLevel) {
  const Folder folder{{"demand.csv", "product,W1,W2\nA,0,10000\nB,10000,0\n"},
                      {"apart.csv", "product,group\nA,1\nB,2\n"}};
  // Alone, each needs (5,000 + 1.645 * 7,071) / 5,645 = 2.95 tools. Together they need 10,000 /
  // 5,786.
  const Args job{"grouping", folder.path(), "--service-level", "0.95"};
  const Args apart{"--evaluate", folder.path("apart.csv")};
  EXPECT_EQ(solve(job + apart).objective(), 6);
  EXPECT_EQ(solve(job).objective(), 2);
  EXPECT_THAT(solve(job + apart).numbers("groups", "periods_short"), ElementsAre(0, 0));
  EXPECT_THAT(solve(Args{"grouping", folder.path()} + apart).numbers("groups", "periods_short"),
              ElementsAre(1, 1));
}

TEST(PlanningOptions, RulesThatContradictOrAreBrokenAreNamed) {
  Folder folder{{"demand.csv", "product,W1\nA,1\nB,2\nC,4\n"},
                {"plan.csv", "product,group\nA,1\nB,2\nC,2\n"},
                {"rules.csv", "product,other,rule\nA,B,together\nC,B,Together\n"}};
  const Args job{"grouping", folder.path()};
  expect_refusal(job + Args{"--max-group-size", "2"}, {"put 3 products together", "'A', 'B', 'C'"},
                 3);
  expect_refusal(job + Args{"--evaluate", folder.path("plan.csv"), "--max-group-size", "1"},
                 {"'A' and 'B' must be together", "1 too many"}, 3);
  EXPECT_EQ(solve(job + Args{"--start-from", folder.path("plan.csv")}).number("/metrics/groups"),
            1);
  folder.write("rules.csv", folder.read("rules.csv") + "A,C,apart\n");
  expect_refusal(job + Args{"--report", folder.path("page.html")},
                 {"keeps 'A' and 'C' apart", "'A' with 'B', and 'B' with 'C'"}, 3);
}

TEST(PlanningOptions, LotsAreComparedAndWhatIsUncoveredIsListed) {
  const Args job{"similarity", bundled("similarity-lots"), "--rush", "RUSH"};
  EXPECT_EQ(solve(job).texts("exchange", "order").front(), "OTHER");
  const Outcome per_lot = solve(job + Args{"--compare", "per-lot"});
  EXPECT_EQ(per_lot.texts("exchange", "order").front(), "SAME");
  EXPECT_EQ(per_lot.objective(), 1);

  // R needs 10 hours at X and 8 at Y. Two of B's four lots free 3 and 1, and 2 and 0 are idle.
  const Folder folder{
      {"orders.csv", "order,lots,movable\nR,2,\nA,2,no\nB,4,yes\n"},
      {"workstations.csv", "workstation,hours\nX,18\nY,9\n"},
      {"workload.csv",
       "order,workstation,bucket,hours\nR,X,d,10\nR,Y,d,8\nA,X,d,10\nA,Y,d,8\nB,X,d,6\nB,Y,d,2\n"}};
  for (const char* compared : {"totals", "per-lot"}) {
    const Outcome exchange =
        solve({"similarity", folder.path(), "--rush", "R", "--compare", compared});
    EXPECT_THAT(exchange.numbers("exchange", "lots_taken"), ElementsAre(0, 2));
    EXPECT_THAT(exchange.numbers("uncovered", "hours"), near({5, 7}));
  }
  // Lot for lot, B has 0.3 of A's hours at X and 0.125 at Y, whose load rates are 26/18 and 2.
  expect_round_trips({"similarity", folder.path(), "--batch-size", "3", "--compare", "per-lot"},
                     1 + (2 * ((0.3 * 13) + (0.125 * 18)) / 31));
}

}  // namespace
}  // namespace fabevo::test
