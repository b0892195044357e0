// `auto` with a GPU that has started, and that may then fail.
#include <cuda_runtime_api.h>
#include <gmock/gmock.h>

#include "host/problems/lattice/generate.hpp"
#include "host/problems/lattice/solve.hpp"
#include "tests/ptx/executor/control.hpp"

namespace fabevo::lattice {
namespace {

class AutoWithAGpu : public testing::Test {
 protected:
  void TearDown() override { ptx::reset(); }

  /// Solves a small lattice on a machine. The start is awaited, so that nothing depends on its
  /// timing.
  Genome plan_on(const ptx::Machine& machine, Backend chosen, Method method, u32 population) {
    ptx::reset(machine);
    warnings.clear();
    Model model = generate({.dimensions = 6}).model;
    model.budget = model.total_rows() / 10;
    Settings settings;
    settings.population = population;
    settings.generations = 3;
    settings.backend = {chosen, 0, [this](const std::string& text) { warnings.push_back(text); }};
    settings.backend.starter->wait(0);
    ThreadPool pool(1);
    SolveContext context(settings, pool, StopToken());
    const Solution solution = solve(model, method, tuning, context);
    backend = context.stats().backend;
    return solution.plan;
  }

  static ptx::Machine failing_at_launch(u64 launch) {
    return {.failing_function = "cudaLaunchKernel",
            .failing_call = launch,
            .error = cudaErrorLaunchFailure};
  }

  void expect_one_warning() const {
    EXPECT_THAT(warnings, testing::ElementsAre(testing::HasSubstr("going on with the CPU")));
  }

  Tuning tuning;
  std::vector<std::string> warnings;
  std::string backend;
};

TEST_F(AutoWithAGpu, GoesOnToTheSameAnswerAfterAFailure) {
  const Genome expected = plan_on({}, Backend::kCpu, Method::kBgsGa, 256);
  // Each failure comes in the first batch. Whether the GPU gets a second depends on the clock.
  for (const ptx::Machine& machine :
       {ptx::Machine{.memory_bytes = 1000},
        ptx::Machine{.failing_function = "cudaMalloc", .failing_call = 24}, failing_at_launch(2)}) {
    EXPECT_EQ(plan_on(machine, Backend::kAuto, Method::kBgsGa, 256), expected);
    expect_one_warning();
  }
}

TEST_F(AutoWithAGpu, GivesItTheOracleOfALargeLatticeAlone) {
  const Genome expected = plan_on({}, Backend::kAuto, Method::kGreedy, 4);
  EXPECT_EQ(backend, "cpu");
  tuning.gpu_oracle_views = 64;
  EXPECT_EQ(plan_on({}, Backend::kAuto, Method::kGreedy, 4), expected);
  EXPECT_EQ(backend, "cuda");
}

TEST_F(AutoWithAGpu, RunsTheBoundAgainOnTheCpuAndLeavesTheGpuAlone) {
  tuning.gpu_oracle_views = 0;
  plan_on({}, Backend::kAuto, Method::kGreedy, 4);
  const u64 launches_of_greedy = ptx::counters().launches_by_device.at(0);
  const Genome expected = plan_on({}, Backend::kCpu, Method::kGa, 256);
  EXPECT_EQ(plan_on(failing_at_launch(launches_of_greedy + 40), Backend::kAuto, Method::kGa, 256),
            expected);
  expect_one_warning();
  EXPECT_EQ(backend, "cpu");
}

}  // namespace
}  // namespace fabevo::lattice
