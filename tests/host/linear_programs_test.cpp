#include <OsiClpSolverInterface.hpp>

#include "host/problems/capacity/bound.hpp"
#include "host/problems/capacity/exact.hpp"
#include "host/problems/capacity/generate.hpp"
#include "tests/support/program.hpp"

namespace fabevo::test {
namespace {

TEST(Sifting, ReachesTheBoundOfItsOwnPricesWithMostChoicesClosed) {
  const auto [factory, demands] =
      capacity::generate({.products = 150, .steps = 120, .machines = 12});
  const capacity::Network network = capacity::condense(factory, demands).network;
  ASSERT_GT(network.choices(), 4000);
  capacity::SiftingLp lp(network, StopToken());
  EXPECT_THAT(lp.minimize_shortfall(StopToken()).shortfall, testing::Each(0));
  const capacity::Optimum optimum = lp.maximize_output(StopToken());
  ASSERT_TRUE(optimum.proven);

  // A plan that fits, and prices under which nothing does better, prove each other.
  const std::vector<double> load = optimum.plan.load(network);
  for (u32 m = 0; m < network.machines(); ++m) EXPECT_LE(load[m], network.hours[m] * (1 + 1e-9));
  const double output = optimum.plan.output(network);
  EXPECT_NEAR(capacity::lagrangian_bound(network, optimum.duals), output, 1e-8 * output);
  EXPECT_GT(capacity::lagrangian_bound(network, capacity::approximate_duals(network, StopToken())),
            output);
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
