// Column generation as users meet it: proofs, repeatable runs, time limits and checkpoints.
#include <fmt/core.h>

#include <array>

#include "tests/support/program.hpp"

namespace fabevo::test {
namespace {

/// A generated problem that is too large for any other proof.
struct Sample {
  std::string name;
  Args generate;
  Args options;
  Args without_proof{};  ///< What leaves a bound but no proof, if a whole run has no such phase.
};

class Columns : public testing::TestWithParam<Sample> {
 protected:
  Columns() : job(Args{GetParam().generate[0], folder.path("in")} + GetParam().options) {
    run(Args{"generate"} + GetParam().generate + Args{"--out", folder.path("in")});
  }

  Folder folder;
  Args job;
};

TEST_P(Columns, ProveTheSamePlanOnEveryBackEndAndWithIslands) {
  const Outcome proven = solve(job + Args{"--threads", "1"});
  EXPECT_EQ(proven.status(), "optimal");
  EXPECT_EQ(proven.number("/bound"), proven.objective());
  for (const Args& other : {Args{"--threads", "3"}, Args{"--backend", "reference"}})
    EXPECT_EQ(solve(job + other).answer(), proven.answer()) << other[1];
  for (const Args& other : {Args{"--islands", "3"}, Args{"--method", "exact", "--seed", "2"}}) {
    const Outcome outcome = solve(job + other);
    EXPECT_EQ(outcome.status(), "optimal") << other[0];
    EXPECT_NEAR(outcome.objective(), proven.objective(), 1e-9 * proven.objective()) << other[0];
  }
}

TEST_P(Columns, LeaveAValidBoundWhenTheTimeIsShort) {
  const double optimum = solve(job).objective();
  // The plan and the bound lie on either side of the optimum.
  const double sign = job[0] == "grouping" ? 1 : -1;
  const auto expect_valid = [&](double bound) { EXPECT_LE(sign * bound, (sign + 1e-9) * optimum); };

  // A run that is stopped reports the bound that it has then, so all of those must hold.
  int bounds_before_the_proof = 0;
  for (const Phase& phase : solve(job + GetParam().without_proof).phases()) {
    if (!phase.bound) continue;
    expect_valid(*phase.bound);
    bounds_before_the_proof += phase.bound != phase.objective ? 1 : 0;
  }
  EXPECT_GT(bounds_before_the_proof, 0);

  for (const char* seconds : {"0.001", "0.01", "0.05"}) {
    SCOPED_TRACE(seconds);
    const Outcome outcome = solve(job + Args{"--method", "exact", "--time-limit", seconds});
    EXPECT_GE(sign * outcome.objective(), (sign - 1e-9) * optimum);
    // SSE alone has no simple bound, and so none before exact pricing.
    if (GetParam().name != "Sse" || outcome.json("/bound") != "null")
      expect_valid(outcome.number("/bound"));
  }
}

TEST_P(Columns, KeepTheirProofInACheckpoint) {
  const std::string proving = job[0] == "loading" ? "branch and price" : "exact pricing";
  const Args saved = job + Args{"--checkpoint", folder.path("saved")};
  const Outcome first = solve(saved);
  EXPECT_THAT(first.phase_names(), testing::Contains(proving));
  const Outcome again = solve(saved);
  EXPECT_THAT(again.phase_names(), testing::Not(testing::Contains(proving)));
  EXPECT_EQ(again.status(), "optimal");
  EXPECT_EQ(again.answer(), first.answer());
}

/// Orders for three products that share no workstation, so that two orders are alike or not at all.
/// The lots of each order are `spread` more than those of the one before.
Outcome batch_alike_orders(const std::array<int, 3>& counts, int spread, const Args& options = {}) {
  Folder folder{
      {"workstations.csv", "workstation,hours\nW0,100\nW1,100\nW2,100\n"},
      {"routes.csv", "product,step,workstation,minutes\nP0,1,W0,1\nP1,1,W1,1\nP2,1,W2,1\n"}};
  std::string orders = "order,lots,product,release\n";
  for (int product = 0, order = 0; product < 3; ++product) {
    for (int i = 0; i < counts[product]; ++i, ++order)
      orders += fmt::format("O{},{},P{},0\n", order, 1000 + (spread * order), product);
  }
  folder.write("orders.csv", orders);
  return solve(Args{"similarity", folder.path(), "--batch-size", "4"} + options);
}

TEST(AlikeItems, AreProvenWithLittleWork) {
  // The best plan has six pure batches, and one with the two, one and one orders that are left. Two
  // orders that differ are alike only at the third workstation, whose weight is its share of the
  // orders.
  const Outcome outcome = batch_alike_orders({10, 9, 9}, 0, {"--tune", "proof_work=1000000"});
  EXPECT_EQ(outcome.status(), "optimal");
  EXPECT_NEAR(outcome.objective(), (6 * 6) + 1 + (4 * 9.0 / 28) + (10.0 / 28), 1e-9);
}

TEST(NearlyAlikeItems, AreProvenByDynamicProgrammingIfTheyAreFew) {
  const Outcome outcome = batch_alike_orders({6, 6, 5}, 1);
  EXPECT_THAT(outcome.phase_names(),
              testing::IsSupersetOf({"column generation", "dynamic programming"}));
  EXPECT_EQ(outcome.status(), "optimal");
  EXPECT_NEAR(outcome.objective(),
              batch_alike_orders({6, 6, 5}, 1, {"--method", "exact"}).objective(), 1e-12);
}

INSTANTIATE_TEST_SUITE_P(
    All, Columns,
    testing::Values(Sample{"Atr", {"grouping", "--products", "24"}, {}},
                    Sample{"Sse",
                           {"grouping", "--products", "24"},
                           {"--objective", "sse"},
                           {"--tune", "pricing_work=3000"}},
                    Sample{"Batching", {"similarity", "--orders", "23"}, {"--batch-size", "4"}},
                    Sample{"Loading", {"loading", "--parts", "14", "--machines", "5"}, {}}),
    [](const auto& test) { return test.param.name; });

}  // namespace
}  // namespace fabevo::test
