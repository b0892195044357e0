#include <fmt/format.h>

#include <fstream>

#include "src/io/text.hpp"
#include "tests/support/partitions.hpp"
#include "tests/support/program.hpp"

namespace fabevo::test {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;

Folder two_orders(const std::string& workstations) {
  return {{"orders.csv", "order,lots\nA,10\nB,25\n"},
          {"workstations.csv", workstations},
          {"workload.csv",
           "order,workstation,bucket,hours\nA,W1,1,4\nA,W1,2,2\nA,W2,1,1\nA,W2,2,1\nB,W1,1,2\nB,W1,"
           "2,2\nB,W2,1,3\nB,W2,2,3\n"}};
}

TEST(Similarity, BothFormsAsWorkedOnPaper) {
  // W1 weighs 0.8, and its buckets 0.25 and 0.75. At W2, B needs more than A does.
  const Folder folder =
      two_orders("workstation,bucket,load\nW1,1,0.2\nW1,2,0.6\nW2,1,0.1\nW2,2,0.1\n");
  const double first = 0.8 * (1 - (1 / std::sqrt(7)));
  const Outcome pairs = solve({"similarity", folder.path()});
  EXPECT_EQ(pairs.json("/objective"), "null");
  EXPECT_THAT(pairs.numbers("pairs", "similarity"),
              ElementsAre(DoubleNear(first + (0.2 / 3), 1e-12)));
  const Outcome rush = solve({"similarity", folder.path(), "--rush", "A"});
  EXPECT_NEAR(rush.objective(), first + 0.2, 1e-12);
  EXPECT_THAT(rush.numbers("exchange", "lots_taken"), ElementsAre(10));
  EXPECT_THAT(rush.texts("differences", "workstation"), ElementsAre("W1"));
  expect_refusal({"similarity", folder.path(), "--rush", "B"}, {"15 more"}, 3);
}

TEST(Similarity, LoadRatesComeFromTheScheduledOrdersAndAnUnusedWorkstationWeighsNothing) {
  const Folder folder = two_orders("workstation,hours\nW1,10\nW2,20\nUnused,5\n");
  // The rates are 0.6 and 0.4 at W1, and 0.2 twice at W2.
  EXPECT_THAT(solve({"similarity", folder.path()}).numbers("pairs", "similarity"),
              ElementsAre(DoubleNear(((1 - std::sqrt(2.4 / 11.2)) + (0.4 / 3)) / 1.4, 1e-12)));
  // Without the rush order they are 0.2 twice, and 0.15 twice.
  EXPECT_NEAR(solve({"similarity", folder.path(), "--rush", "A"}).objective(),
              ((0.4 * (1 - std::sqrt(2.0 / 10))) + 0.3) / 0.7, 1e-12);
}

TEST(Similarity, WarnsOfOrdersWithNoWork) {
  const std::string workstations = "workstation,hours\nW1,10\nW2,20\n";
  EXPECT_EQ(solve({"similarity", two_orders(workstations).path()}).err, "");
  const Folder folder{{"orders.csv", "order,lots\nA,1\nB,1\nC,1\n"},
                      {"workstations.csv", workstations},
                      {"workload.csv", "order,workstation,bucket,hours\nA,W1,1,4\nC,W1,1,0\n"}};
  EXPECT_THAT(solve({"similarity", folder.path()}).err,
              testing::HasSubstr("orders with no work in any bucket: 2, such as 'B'"));
}

TEST(Similarity, ProjectsWorkloadFromRoutes) {
  // With a flow factor of 2, P's second step starts 4 hours after release: for A in the first
  // bucket, and for B in the second.
  const Folder folder{{"orders.csv", "order,lots,product,release\nA,1,P,0\nB,1,P,2\n"},
                      {"workstations.csv", "workstation,hours\nW1,5\nW2,5\n"},
                      {"routes.csv", "product,step,workstation,minutes\nP,2,W2,60\nP,1,W1,120\n"}};
  const Args job{"similarity", folder.path(), "--bucket-hours", "5"};
  EXPECT_THAT(solve(job).numbers("pairs", "similarity"), ElementsAre(DoubleNear(1, 1e-12)));
  EXPECT_THAT(solve(job + Args{"--flow-factor", "2"}).numbers("pairs", "similarity"),
              ElementsAre(DoubleNear(2.0 / 3, 1e-12)));
}

TEST(Similarity, ReproducesThePapersWeightingAndExchange) {
  // An order with x hours where the rush order has 100 scores x%.
  std::string workstations = "workstation,bucket,load\n";
  std::string workload = "order,workstation,bucket,hours\n";
  std::ifstream scores(bundled("huang2003-scores.csv"));
  std::string line;
  for (std::getline(scores, line); std::getline(scores, line);) {
    const auto cells = split(line, ",");
    workstations += fmt::format("{},1,{}\n", cells[0], cells[1]);
    workload += fmt::format("Rush,{},1,100\n", cells[0]);
    for (int order = 1; order <= 3; ++order)
      workload += fmt::format("PO{},{},1,{}\n", order, cells[0], cells[1 + order]);
  }
  const Folder folder{{"orders.csv", "order,lots\nRush,600\nPO1,300\nPO2,500\nPO3,500\n"},
                      {"workstations.csv", workstations},
                      {"workload.csv", workload}};
  const Outcome outcome = solve({"similarity", folder.path(), "--rush", "Rush"});
  EXPECT_THAT(outcome.texts("exchange", "order"), ElementsAre("PO1", "PO3", "PO2"));
  EXPECT_THAT(
      outcome.numbers("exchange", "similarity"),
      ElementsAre(DoubleNear(0.97538, 5e-6), DoubleNear(0.94898, 5e-6), DoubleNear(0.90651, 5e-6)));
  EXPECT_THAT(outcome.numbers("exchange", "lots_taken"), ElementsAre(300, 300, 0));
}

TEST(Similarity, BatchesMatchBruteForce) {
  constexpr int kOrders = 8;
  for (const std::size_t size : {2, 3, 5}) {
    const Folder folder;
    run({"generate", "similarity", "--orders", std::to_string(kOrders), "--seed",
         std::to_string(size), "--out", folder.path()});
    const std::vector<double> pairs =
        solve({"similarity", folder.path()}).numbers("pairs", "similarity");
    const auto sum_of = [&](const std::vector<int>& batch) {
      double sum = batch.size() > size ? -1e9 : 0;
      for (const int a : batch) {
        for (const int b : batch)
          sum += a < b ? pairs.at((a * ((2 * kOrders) - a - 3) / 2) + b - 1) : 0;
      }
      return sum;
    };
    double best = 0;
    for_each_partition(kOrders, [&](const Partition& batches) {
      double sum = 0;
      for (const auto& batch : batches) sum += sum_of(batch);
      if (batches.size() == (kOrders + size - 1) / size) best = std::max(best, sum);
    });
    for (const char* method : {"exact", "ga"}) {
      const Outcome outcome =
          solve({"similarity", folder.path(), "--batch-size", std::to_string(size), "--method",
                 method, "--generations", "5"});
      EXPECT_NEAR(outcome.objective(), best, 1e-9) << size << method;
      EXPECT_GE(outcome.number("/bound"), best - 1e-9);
    }
  }
}

TEST(Similarity, RefusesBadInput) {
  Folder folder = two_orders("workstation,hours\nW1,10\nW2,20\n");
  const Args job{"similarity", folder.path()};
  expect_refusal(job + Args{"--rush", "a"}, {"--rush", "did you mean 'A'?"});
  expect_refusal(job + Args{"--rush", "A", "--batch-size", "2"}, {"not both"});
  expect_refusal(
      job + Args{"--workstations", folder.write("few.csv", "workstation,hours\nW1,10\n")},
      {"workload.csv, row 4", "'W2'"});
  expect_refusal(job + Args{"--batch-size", "1", "--evaluate",
                            folder.write("plan.csv", "order,batch\nA,1\nB,1\n")},
                 {"1 too many"}, 3);
}

}  // namespace
}  // namespace fabevo::test
