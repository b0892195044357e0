// The wide searches on the cuda back end, and the race by which `auto` takes it.
#include <algorithm>
#include <thread>

#include "tests/ptx/executor/control.hpp"
#include "tests/support/scripted_search.hpp"
#include "tests/support/wide_jobs.hpp"

namespace fabevo::test {
namespace {

class CudaWideRuns : public testing::TestWithParam<WideJob> {
 protected:
  void TearDown() override { ptx::reset(); }
};

TEST_P(CudaWideRuns, GiveTheAnswerOfTheCpuInTheCallsAndWarpsThatTheyReport) {
  const Folder folder;
  const Args job = GetParam().in(folder) + Args{"--tune", "wide_effort=0.011"};
  ptx::reset({.multiprocessors = 256, .keeps_trace = true});
  const Outcome on_gpu = solve(job + Args{"--backend", "cuda"});
  EXPECT_EQ(on_gpu.answer(), solve(job + Args{"--backend", "cpu"}).answer());

  // A call is a wait that follows the kernel which begins a round.
  const std::map<std::string, std::string> first_kernels{{"belief propagation", "ChargeArcs"},
                                                         {"shared annealing", "Propose<"},
                                                         {"price and dive", "::Price<"}};
  const bool is_lattice = job[0] == "lattice";
  const std::string first_kernel =
      is_lattice ? "propose_moves" : first_kernels.at(GetParam().phase);
  u64 calls = 0;
  u64 warps = 0;
  bool has_launched = false;
  for (const ptx::Event& event : ptx::counters().trace) {
    if (event.kernel.find(first_kernel) != std::string::npos) {
      warps = event.warps;
      has_launched = true;
    }
    if (event.kind == ptx::Event::kSynchronize && std::exchange(has_launched, false)) ++calls;
  }
  const std::vector<Phase> phases = on_gpu.phases();
  const auto phase = std::ranges::find(phases, GetParam().phase, &Phase::name);
  ASSERT_NE(phase, phases.end());
  EXPECT_EQ(phase->calls, calls);
  // A loop of warps is launched in whole blocks of eight.
  EXPECT_EQ(round_up(static_cast<u64>(phase->warps), u64{is_lattice ? 8U : 1U}), warps);
}

INSTANTIATE_TEST_SUITE_P(All, CudaWideRuns, testing::ValuesIn(wide_jobs()),
                         [](const auto& test) { return test.param.name; });

/// Races in which one side takes ten times as long as the other, or more.
class Race : public testing::Test {
 protected:
  void run(Backend slow, u32 failing_round = kNone) {
    ptx::reset();
    Settings settings;
    settings.backend.warn = [this](const std::string& text) { warning = text; };
    settings.backend.starter->wait(0);
    ScriptedRun scripted(settings, StopToken(1000),
                         [&](const WideRun& /*run*/, Backend given, const RoundBatch& batch) {
                           const Backend side = given == Backend::kCuda ? given : Backend::kCpu;
                           if (side == Backend::kCuda && batch.first >= failing_round)
                             throw BackendError("the GPU broke");
                           // The CPU always takes long enough to be raced.
                           const int on_cuda = slow == Backend::kCuda ? 1000 : 0;
                           std::this_thread::sleep_for(
                               std::chrono::milliseconds(side == Backend::kCpu ? 100 : on_cuda));
                           (side == Backend::kCuda ? on_gpu : on_cpu).push_back(batch.first);
                         });
    scripted.runner.run(0.5);
    EXPECT_TRUE(scripted.has_plan());
    backend = scripted.context.stats().backend;
  }

  // The first round of each batch.
  std::vector<u32> on_cpu;
  std::vector<u32> on_gpu;
  std::string backend;
  std::string warning;
};

using testing::ElementsAre;

TEST_F(Race, AFasterGpuRepeatsTheBatchesSoFarAndGoesOn) {
  run(Backend::kCpu);
  EXPECT_THAT(on_cpu, ElementsAre(0, 1));
  EXPECT_THAT(on_gpu, ElementsAre(0, 1, 11, 21, 31, 41));
  EXPECT_EQ(backend, "cuda");
}

TEST_F(Race, ASlowerGpuIsLeft) {
  run(Backend::kCuda);
  EXPECT_THAT(on_cpu, ElementsAre(0, 1, 11, 21, 31, 41));
  EXPECT_THAT(on_gpu, ElementsAre(0, 1));
  EXPECT_EQ(backend, "cpu");
}

TEST_F(Race, AGpuThatFailsLaterIsGivenUpWithAWarning) {
  run(Backend::kCpu, 21);
  EXPECT_THAT(on_cpu, ElementsAre(0, 1, 0, 1, 11, 21, 31, 41));
  EXPECT_EQ(warning, "the GPU broke; going on with the CPU");
  EXPECT_EQ(backend, "cpu");
}

}  // namespace
}  // namespace fabevo::test
