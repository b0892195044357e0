#include <fmt/format.h>
#include <fmt/ranges.h>

#include <random>
#include <set>

#include "tests/support/partitions.hpp"
#include "tests/support/program.hpp"

namespace fabevo::test {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;

/// A tool gives 100 minutes, and is up half the time.
const Args kRoundNumbers{"--tool-minutes",     "100", "--availability", "0.5",
                         "--utilization-rate", "0.5", "--mixing",       "0.8",
                         "--yield-penalty",    "0.5", "--changeover",   "50"};

Folder opposites() {
  return {{"demand.csv", "product,w1,w2\nA,100,300\nB,150,50\n"},
          {"products.csv", "product,minutes,yield_family,setup_family\nA,1,y1,s1\nB,2,y2,s2\n"}};
}

TEST(Grouping, ProductsApartAsWorkedOnPaper) {
  // OEE is 0.5 * 0.8, so each needs 200 / 40 tools, and swings by 2.5.
  const Folder folder = opposites();
  const Outcome outcome = solve(Args{"grouping", folder.path()} + kRoundNumbers);
  EXPECT_EQ(outcome.objective(), 10);
  EXPECT_EQ(outcome.status(), "optimal");
  EXPECT_THAT(outcome.numbers("groups", "oee"),
              ElementsAre(DoubleNear(0.4, 1e-12), DoubleNear(0.4, 1e-12)));
  EXPECT_NEAR(outcome.number("/metrics/sse"), 25, 1e-9);
  EXPECT_NEAR(outcome.number("/metrics/str"), 5, 1e-9);
  EXPECT_NEAR(outcome.number("/metrics/cv"), 0.5, 1e-9);
}

TEST(Grouping, ProductsTogetherAsWorkedOnPaper) {
  // OEE is 0.5 * 0.85 * (0.8 * 0.5) * 400 / 450, so the steady 400 minutes need 27 - 9 / 17 tools.
  const Folder folder = opposites();
  const Outcome outcome =
      solve(Args{"grouping", folder.path(), "--objective", "sse"} + kRoundNumbers);
  EXPECT_NEAR(outcome.objective(), 2 * 81.0 / 289, 1e-9);
  EXPECT_THAT(outcome.numbers("groups", "tools"), ElementsAre(27));
  EXPECT_THAT(outcome.numbers("groups", "oee"), ElementsAre(DoubleNear(0.17 * 8 / 9, 1e-12)));
}

TEST(Grouping, TheTradeoffHasBothEnds) {
  const Folder folder = opposites();
  EXPECT_THAT(solve(Args{"grouping", folder.path(), "--tradeoff"} + kRoundNumbers)
                  .numbers("tradeoff", "atr"),
              ElementsAre(10, 27));
}

TEST(Grouping, AProductWithNoDemandCostsNothingAlone) {
  Folder folder{{"demand.csv", "product,w1,w2\nA,100,300\nIdle,0,0\n"}};
  const Args job = Args{"grouping", folder.path()} + kRoundNumbers;
  EXPECT_THAT(
      solve(job + Args{"--evaluate", folder.write("plan.csv", "product,group\nA,x\nIdle,y\n")})
          .numbers("groups", "tools"),
      ElementsAre(5, 0));
  EXPECT_EQ(solve(job).objective(), 5);
}

struct Product {
  std::vector<int> demand;
  unsigned yield_family;
  unsigned setup_family;
};

/// ATR and SSE under `--oee low`, straight from the formulas.
std::pair<double, double> by_formula(const std::vector<Product>& products, const Partition& split) {
  std::pair<double, double> total;
  for (const auto& group : split) {
    std::vector<double> load(products[0].demand.size());
    std::set<unsigned> yields;
    std::set<unsigned> setups;
    double mean = 0;
    for (const int i : group) {
      for (std::size_t t = 0; t < load.size(); ++t) load[t] += products[i].demand[t];
      yields.insert(products[i].yield_family);
      setups.insert(products[i].setup_family);
    }
    for (const double minutes : load) mean += minutes / load.size();
    const double oee = 0.7 * (0.9 - (0.1 * std::pow(0.36788, group.size() - 1))) *
                       (group.size() > 1 ? 0.95 : 1) * std::pow(0.98, yields.size() - 1) * mean /
                       (mean + (500.0 * (setups.size() - 1)));
    const double tools = std::ceil((mean / oee / 10080) - 1e-9);
    total.first += tools;
    for (const double minutes : load) total.second += std::pow((minutes / oee / 10080) - tools, 2);
  }
  return total;
}

TEST(Grouping, MatchesBruteForce) {
  for (unsigned seed = 1; seed <= 6; ++seed) {
    std::minstd_rand random(seed);
    std::vector<Product> products(7);
    std::string demand = "product,w1,w2,w3,w4\n";
    std::string families = "product,yield_family,setup_family\n";
    for (int i = 0; Product& product : products) {
      product = {{}, static_cast<unsigned>(random() % 3), static_cast<unsigned>(random() % 3)};
      while (product.demand.size() < 4) product.demand.push_back(1 + (random() % 20'000));
      demand += fmt::format("P{},{}\n", i, fmt::join(product.demand, ","));
      families += fmt::format("P{},{},{}\n", i++, product.yield_family, product.setup_family);
    }
    std::pair fewest(1e99, 1e99);
    double steadiest = 1e99;
    for_each_partition(7, [&](const Partition& split) {
      const auto figures = by_formula(products, split);
      fewest = std::min(fewest, figures);
      steadiest = std::min(steadiest, figures.second);
    });
    const Folder folder{{"demand.csv", demand}, {"products.csv", families}};
    for (const char* method : {"exact", "ga"}) {
      const Args job{"grouping", folder.path(), "--method", method, "--generations", "20"};
      const Outcome outcome = solve(job);
      EXPECT_EQ(outcome.objective(), fewest.first) << seed << method;
      EXPECT_NEAR(outcome.number("/metrics/sse"), fewest.second, 1e-6) << seed << method;
      EXPECT_LE(outcome.number("/bound"), fewest.first);
      EXPECT_NEAR(solve(job + Args{"--objective", "sse"}).objective(), steadiest, 1e-6)
          << seed << method;
    }
  }
}

TEST(Grouping, GreedyTakesTheFirstOfEqualMerges) {
  // Each needs a tool alone, any two share one, and all three need two.
  const Folder folder{{"demand.csv", "product,w1,w2\nA,2400,2400\nB,4800,0\nC,2400,2400\n"}};
  EXPECT_THAT(solve({"grouping", folder.path(), "--method", "greedy"}).numbers("products", "group"),
              ElementsAre(1, 1, 2));
}

TEST(Grouping, AShortSearchOfManyProductsStillBeatsGreedy) {
  const Folder folder;
  run({"generate", "grouping", "--products", "1200", "--periods", "8", "--out", folder.path()});
  const auto sse = solve({"grouping", folder.path(), "--objective", "sse", "--population", "2",
                          "--generations", "0"})
                       .numbers("comparison", "sse");
  EXPECT_LT(sse.at(0), sse.at(1));
}

TEST(Grouping, ReadsDemandInAllThreeShapes) {
  for (const char* demand : {"product,W1,W2,Total\nA,100,300,400\nB,300,,300\nTotal,400,300,700\n",
                             "week,A,B\n2024-01-01,100,300\n2024-01-08,300,NA\n",
                             "product,period,demand\nA,W1,60\nA,W2,300\nB,W1,300\nA,W1,40\n"}) {
    const Folder folder{{"demand.csv", demand}};
    const Outcome outcome =
        solve(Args{"grouping", folder.path("demand.csv"), "--objective", "sse"} + kRoundNumbers);
    // Together they have 400 and 300 minutes, at 34 to a tool.
    EXPECT_NEAR(outcome.objective(),
                std::pow(11 - (400.0 / 34), 2) + std::pow(11 - (300.0 / 34), 2), 1e-9)
        << demand;
  }
}

TEST(Grouping, RefusesBadInput) {
  Folder folder = opposites();
  const Args job{"grouping", folder.path()};
  expect_refusal(job + Args{"--utilization-low", "0.95"}, {"above --utilization-high"});
  expect_refusal(job + Args{"--evaluate", folder.write("plan.csv", "product,group\nA,1\n")},
                 {"'B'"});
  expect_refusal(job + Args{"--products", folder.write("few.csv", "product\nA\nb\n")},
                 {"'B' has demand", "did you mean 'b'?"});
  expect_refusal(job + Args{"--demand", folder.write("bad.csv", "product,w1,w2\nA,1,2x\n")},
                 {"row 2, column 'w2'"});
  run({"generate", "grouping", "--products", "151", "--out", folder.path("many")});
  expect_refusal({"grouping", folder.path("many"), "--method", "exact"}, {"at most 150 products"});
}

}  // namespace
}  // namespace fabevo::test
