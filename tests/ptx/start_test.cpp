// The start of a GPU whose driver is slow or old.
#include <cuda_runtime_api.h>

#include <cmath>

#include "fabevo/fabevo.hpp"
#include "kernels/backends/backend.hpp"
#include "tests/ptx/executor/control.hpp"
#include "tests/support/program.hpp"

namespace fabevo::test {
namespace {

using testing::HasSubstr;

class GpuStart : public testing::Test {
 protected:
  void TearDown() override { ptx::reset(); }

  static Args greedy() {
    return {"lattice", bundled("lattice-ems96"), "--budget", "5%", "--method", "greedy"};
  }

  /// What `auto` is told once the start has ended.
  static std::pair<bool, std::string> outcome_of_start() {
    std::string warnings;
    const BackendOptions options{.warn = [&](const std::string& text) { warnings += text; }};
    static_cast<void>(options.gpu_is_ready());
    cuda::finish_starts();
    static_cast<void>(options.gpu_is_ready());
    const bool is_ready = options.gpu_is_ready();
    return {is_ready, warnings};
  }
};

TEST_F(GpuStart, AutoProvesAPlanOnTheCpuWhileTheDriverCompiles) {
  const Args job{"grouping", bundled("grouping-60"), "--objective", "sse", "--time-limit", "1000"};
  ptx::reset({.load_seconds = HUGE_VAL});
  const Outcome outcome = solve(job);
  EXPECT_TRUE(cuda::is_starting());
  EXPECT_EQ(outcome.text("/status"), "optimal");
  EXPECT_EQ(outcome.json("/objective"), solve(job + Args{"--backend", "cpu"}).json("/objective"));
  EXPECT_EQ(outcome.err, "");
}

TEST_F(GpuStart, CudaSaysWhatItWaitsForAndThatTheWaitTookTheTime) {
  ptx::reset({.load_seconds = 0.5});
  const Outcome outcome = solve(greedy() + Args{"--backend", "cuda", "--time-limit", "1"});
  EXPECT_THAT(outcome.err, HasSubstr("waiting for the NVIDIA driver to compile the kernels"));
  EXPECT_THAT(outcome.err, HasSubstr("took all of --time-limit"));
}

TEST_F(GpuStart, AnInterruptEndsTheWait) {
  ptx::reset({.load_seconds = HUGE_VAL});
  const std::atomic<bool> raised = true;
  EXPECT_THROW(cuda::GpuStarter("lattice", {}, StopToken({}, &raised)).wait(0), Interrupted);
}

TEST_F(GpuStart, AJobLoadsNoOtherProblemsKernels) {
  const auto modules_for = [](const std::string& problem) {
    ptx::reset();
    cuda::GpuStarter(problem).wait(0);
    return ptx::counters().modules_loaded;
  };
  EXPECT_EQ(modules_for("capacity"), 2) << "its own, and that of CUB";
  EXPECT_GT(modules_for(""), 10);
  ptx::reset();
  solve(greedy() + Args{"--method", "ga", "--generations", "0", "--backend", "cuda"});
  const std::uint64_t used = ptx::counters().modules_loaded;
  EXPECT_EQ(modules_for("lattice"), used) << "no module is left to load later";
}

TEST_F(GpuStart, AutoIsSilentWithoutAGpu) {
  EXPECT_THAT(outcome_of_start(), testing::Pair(true, ""));
  ptx::reset({.devices = 0});
  EXPECT_THAT(outcome_of_start(), testing::Pair(false, ""));
}

TEST_F(GpuStart, TheLibrarysEvaluatorTakesAGpuOnceItIsReadyAndWarnsIfItFails) {
  const auto problem = Problem::load("lattice", bundled("lattice-ems96"), {{"budget", "5%"}});
  const std::vector<std::int64_t> genomes(std::size_t{96} * 256, 1);
  const auto expected = PopulationEvaluator(problem, {{"backend", "cpu"}}).evaluate(genomes);
  ptx::reset({.failing_function = "cudaLaunchKernel", .error = cudaErrorLaunchFailure});
  PopulationEvaluator evaluator(problem);
  EXPECT_EQ(evaluator.evaluate(genomes), expected);
  cuda::finish_starts();
  EXPECT_EQ(evaluator.evaluate(genomes), expected);
  EXPECT_THAT(evaluator.take_warnings(),
              testing::ElementsAre(HasSubstr("launch failure; going on with the CPU")));
  EXPECT_EQ(evaluator.evaluate(genomes), expected);
  EXPECT_THAT(evaluator.take_warnings(), testing::IsEmpty());
}

TEST_F(GpuStart, AnOldDriverIsNamedOnce) {
  // The first is refused by the runtime. The second, unless it is of another major version too,
  // gets as far as the PTX.
  for (const int version : {11'080, CUDART_VERSION - 10}) {
    ptx::reset({.driver_version = version});
    const auto [is_ready, warnings] = outcome_of_start();
    EXPECT_FALSE(is_ready);
    EXPECT_THAT(warnings, testing::MatchesRegex("[^;]*too old: it serves CUDA [^;]*; update the "
                                                "driver[^;]*; going on with the CPU"));
    expect_refusal(greedy() + Args{"--backend", "cuda"}, {"driver is too old"}, 4);
  }
  ptx::reset(
      {.failing_function = "cudaFuncGetAttributes", .error = cudaErrorUnsupportedPtxVersion});
  expect_refusal(greedy() + Args{"--backend", "cuda"}, {"loading the kernels", "driver is too old"},
                 4);
}

}  // namespace
}  // namespace fabevo::test
