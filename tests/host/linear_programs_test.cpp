#include <OsiClpSolverInterface.hpp>

#include "host/problems/capacity/bound.hpp"
#include "host/problems/capacity/generate.hpp"
#include "host/problems/capacity/sifting_lp.hpp"
#include "tests/support/program.hpp"

namespace fabevo::test {
namespace {

TEST(Sifting, ReachesTheBoundOfItsOwnDualsWithMostChoicesClosed) {
  const capacity::Network network =
      capacity::generate({.products = 150, .steps = 120, .machines = 12}).network();
  ASSERT_GT(network.choices(), 4000);
  capacity::SiftingLp lp(network, StopToken());
  EXPECT_THAT(lp.minimize_shortfall(StopToken()).shortfall, testing::Each(0));
  const capacity::Optimum optimum = lp.maximize_output(StopToken());
  ASSERT_TRUE(optimum.proven);

  // A plan that fits, and duals under which nothing does better, prove each other.
  const std::vector<double> load = optimum.plan.load(network);
  for (u32 m = 0; m < network.machines(); ++m) EXPECT_LE(load[m], network.hours[m] * (1 + 1e-9));
  const double output = optimum.plan.output(network);
  EXPECT_NEAR(capacity::lagrangian_bound(network, optimum.duals), output, 1e-8 * output);
  EXPECT_GT(capacity::lagrangian_bound(network, capacity::approximate_duals(network, StopToken())),
            output);
}

/// The greatest output of two products with fixed routes, by trying every crossing of two limits.
double best_vertex(const capacity::Network& network) {
  std::vector<std::array<double, 3>> limits(network.machines());  // a * x + b * y <= c
  for (u32 m = 0; m < network.machines(); ++m) limits[m][2] = network.hours[m];
  for (u32 p = 0; p < 2; ++p) {
    for (const auto& need : network.needs_of(p)) limits[need.machine].at(p) += need.hours;
    limits.push_back({1.0 - p, 1.0 * p, network.products[p].max});
    limits.push_back({p - 1.0, -1.0 * p, -network.products[p].min});
  }
  double best = 0;
  for (const auto [a, b, c] : limits) {
    for (const auto [d, e, f] : limits) {
      if (a * e == b * d) continue;
      const double x = ((c * e) - (b * f)) / ((a * e) - (b * d));
      const double y = ((a * f) - (c * d)) / ((a * e) - (b * d));
      const auto holds = [&](const auto& limit) {
        return (limit[0] * x) + (limit[1] * y) <= limit[2] + 1e-9;
      };
      if (std::ranges::all_of(limits, holds))
        best = std::max(best, (network.products[0].value * x) + (network.products[1].value * y));
    }
  }
  return best;
}

TEST(CapacityProofs, TheProgramAndTheBoundMatchTheBestVertex) {
  for (u64 seed = 1; seed <= 40; ++seed) {
    Random random(seed, RngStream::kSetUp);
    capacity::Network network;
    std::vector<double> any_duals;
    for (u32 m = 0; m < 4; ++m) {
      network.hours.push_back(random.between(30, 100));
      any_duals.push_back(random.unit());
    }
    for (u32 p = 0; p < 2; ++p) {
      network.products.push_back(
          {random.between(0, 3), random.between(5, 60), random.between(1, 5)});
      for (u32 m = 0; m < 4; ++m) {
        const double hours = random.between(0.1, 4);
        network.needs.push_back({hours, 1 / hours, m});
      }
      network.first_need.push_back(static_cast<u32>(network.needs.size()));
    }
    const double best = best_vertex(network);
    capacity::SiftingLp lp(network, StopToken());
    lp.minimize_shortfall(StopToken());
    const capacity::Optimum optimum = lp.maximize_output(StopToken());
    EXPECT_TRUE(optimum.proven) << seed;
    EXPECT_NEAR(optimum.plan.output(network), best, 1e-7) << seed;
    EXPECT_NEAR(capacity::lagrangian_bound(network, optimum.duals), best, 1e-7) << seed;
    EXPECT_GE(capacity::lagrangian_bound(network, any_duals), best - 1e-9) << seed;
  }
}

/// What another program would make of the exported file.
double least_cost_of_export(const Args& job) {
  const Folder folder;
  solve(job + Args{"--export-model", folder.path("model.mps")});
  OsiClpSolverInterface solver;
  solver.messageHandler()->setLogLevel(0);
  EXPECT_EQ(solver.readMps(folder.path("model.mps").c_str(), ""), 0);
  solver.initialSolve();
  solver.branchAndBound();
  return solver.getObjValue();
}

TEST(Export, HasTheOptimumOfEachLinearProblem) {
  EXPECT_NEAR(least_cost_of_export({"loading", bundled("loading-fms1"), "--overtime", "penalized"}),
              -1.53125, 1e-9);
  EXPECT_NEAR(least_cost_of_export({"capacity", bundled("capacity-backend")}),
              -(803393.6363636 + 743053.5885167 + 756802.7272727), 1e-3);
  const Folder folder{{"views.csv", "view,rows,frequency\na+b,100,1\na,10,2\nb,30,4\n"}};
  EXPECT_NEAR(least_cost_of_export({"lattice", folder.path(), "--budget", "35"}), 100 + 200 + 120,
              1e-6);
  expect_refusal({"grouping", bundled("grouping-60"), "--export-model", folder.path("x.mps")},
                 {"export-model"});
}

}  // namespace
}  // namespace fabevo::test
