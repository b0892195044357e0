// The whole program on the cuda back end, on machines that are small, or that fail.
#include <cuda_runtime_api.h>

#include "fabevo/fabevo.hpp"
#include "tests/ptx/executor/control.hpp"
#include "tests/support/program.hpp"

namespace fabevo::test {
namespace {

using testing::HasSubstr;

const Args kCuda{"--backend", "cuda"};
const Args kCpu{"--backend", "cpu"};

Args search(const Args& problem, int population, int generations) {
  return problem + Args{"--method",      "ga",
                        "--population",  std::to_string(population),
                        "--generations", std::to_string(generations)};
}

Args lattice() { return {"lattice", bundled("lattice-ems96"), "--budget", "5%"}; }

/// Cheap enough to run many times.
Args repairs(int population, int generations) {
  return search(lattice(), population, generations) + Args{"--method", "fgs-ga"};
}

std::string answer(const Outcome& outcome) {
  return outcome.json("/objective") + outcome.json("/plan");
}

/// The launches of a job. CUB counts the devices once in a process, so a test must keep to one
/// number.
std::uint64_t launches_of(const Args& job, int devices = 1) {
  ptx::reset({.devices = devices});
  solve(job + kCuda);
  std::uint64_t all = 0;
  for (const auto& [device, launches] : ptx::counters().launches_by_device) all += launches;
  return all;
}

ptx::Machine failing_at_launch(std::uint64_t launch) {
  return {.failing_function = "cudaLaunchKernel",
          .failing_call = launch,
          .error = cudaErrorLaunchFailure};
}

class Cuda : public testing::Test {
 protected:
  void SetUp() override { ptx::reset(); }
  void TearDown() override { ptx::reset(); }
};

class CudaProblem : public Cuda, public testing::WithParamInterface<Args> {};

TEST_P(CudaProblem, GivesTheAnswerOfTheCpu) {
  const Args job = search(GetParam(), 33, 2);
  const Outcome outcome = solve(job + kCuda);
  EXPECT_EQ(outcome.text("/backend"), "cuda");
  EXPECT_EQ(answer(outcome), answer(solve(job + kCpu)));
  EXPECT_GT(ptx::counters().launches_by_device.at(0), 0);
  EXPECT_GT(ptx::counters().copies_beside_kernels, 0);
}

TEST_F(Cuda, GivesTheAnswerOfTheCpuOnEveryProblem) {
  for (const std::string& problem : problem_names()) {
    const SampleJob sample(problem);
    const Args job = search(sample.job(), 3, 1);
    const Outcome outcome = solve(job + kCuda);
    EXPECT_EQ(outcome.text("/backend"), "cuda") << problem;
    EXPECT_EQ(outcome.answer(), solve(job + kCpu).answer()) << problem;
  }
}

std::vector<Args> bundled_jobs() {
  const Args capacity{"capacity", bundled("capacity-backend"), "--scenario", "1"};
  return {lattice(),
          {"loading", bundled("loading-fms1")},
          capacity,
          {"grouping", bundled("grouping-14")},
          {"grouping", bundled("grouping-14"), "--objective", "sse"},
          {"similarity", bundled("similarity-24"), "--batch-size", "5"}};
}

INSTANTIATE_TEST_SUITE_P(Bundled, CudaProblem, testing::ValuesIn(bundled_jobs()),
                         [](const auto& test) {
                           return test.param[0] + std::to_string(test.index);
                         });

TEST_P(CudaProblem, GivesThatAnswerInTimeSlicesOfAnyLength) {
  const Args job = search(GetParam(), 5, 1);
  const std::string expected = answer(solve(job + kCpu));
  solve(job + kCuda);
  const auto whole = ptx::counters().launches_by_device.at(0);
  // Every look at the clock now finds the slice over.
  ptx::reset({.cycles_per_instruction = 1U << 26});
  EXPECT_EQ(answer(solve(job + kCuda)), expected);
  EXPECT_GE(ptx::counters().launches_by_device.at(0), whole);
}

TEST_F(Cuda, NoLaunchGrowsWithTheLengthOfAChain) {
  constexpr std::uint64_t kInstructionsPerSlice = 1U << 16;
  const Args capacity{"capacity", bundled("capacity-backend"), "--scenario", "1"};
  for (const Args& problem : {Args{"loading", bundled("loading-30")},
                              Args{"grouping", bundled("grouping-60"), "--objective", "sse"},
                              Args{"lattice", bundled("lattice-ems96"), "--budget", "5%"},
                              capacity + Args{"--teep-spread", "0.1"}}) {
    const Args job = search(problem, 2, 0);
    ptx::reset({.cycles_per_instruction = (1U << 26) / kInstructionsPerSlice});
    EXPECT_EQ(answer(solve(job + kCuda)), answer(solve(job + kCpu)));
    for (const auto& [name, kernel] : ptx::counters().kernels) {
      // A team looks at the clock only now and then, and so runs a little past its slice.
      EXPECT_LT(kernel.longest_launch, 6 * kInstructionsPerSlice) << name;
      EXPECT_GE(kernel.launches, kernel.warp_instructions / (6 * kInstructionsPerSlice)) << name;
    }
  }
}

TEST_F(Cuda, SpeculationSavesBarriersAndNeverShowsInThePlan) {
  const Folder cube;
  ASSERT_EQ(run({"generate", "lattice", "--dimensions", "10", "--out", cube.path()}).code, 0);
  const Args job = search({"lattice", cube.path(), "--budget", "2x"}, 2, 1) +
                   Args{"--tune", "rounds_max=3",
                        "--tune", "steps_per_round=5",
                        "--tune", "views_per_search_thread=4"};
  const std::string expected = solve(job + kCpu).answer();
  const auto barriers_with = [&](const std::string& slots) {
    ptx::reset();
    EXPECT_EQ(solve(job + kCuda + Args{"--tune", "speculation_slots=" + slots}).answer(), expected)
        << slots;
    std::uint64_t barriers = 0;
    for (const auto& [name, kernel] : ptx::counters().kernels)
      barriers += kernel.step_lanes != 0 ? kernel.barriers : 0;
    return barriers;
  };
  const std::uint64_t speculating = barriers_with("128");
  EXPECT_LT(speculating, barriers_with("0"));
  EXPECT_LT(speculating, barriers_with("2")) << "most trials overflow two slots";
}

TEST_F(Cuda, ATimeLimitEndsLongChainsWithAPlan) {
  const Args job{"loading", bundled("loading-30"), "--method", "ga", "--time-limit", "0.3"};
  const Outcome outcome = solve(job + kCuda);
  EXPECT_EQ(outcome.text("/status"), "feasible");
  EXPECT_EQ(outcome.number("/population"), 4 * 16) << "16 warps on each of 4 multiprocessors";
}

TEST_F(Cuda, FillIsReportedAndItsNumberRepeatsTheRunOnTheCpu) {
  const Args job{"grouping", bundled("grouping-14"), "--method", "ga", "--generations", "2"};
  const Outcome filled = solve(job + kCuda + Args{"--population", "fill"});
  EXPECT_EQ(filled.number("/population"), 4 * 16);
  EXPECT_EQ(filled.err, "");
  EXPECT_EQ(solve(job + kCpu + Args{"--population", "64"}).answer(), filled.answer());
}

TEST_F(Cuda, SaysOnceWhatToPassIfTheDefaultLeavesItIdle) {
  const Args job{"grouping", bundled("grouping-14"), "--method", "ga", "--generations", "1"};
  const Outcome outcome = solve(job + kCuda + Args{"--runs", "2"});
  EXPECT_EQ(outcome.err,
            "fabevo: a population of 16 leaves the GPU mostly idle; pass --population fill to run "
            "64\n");
  EXPECT_EQ(solve(job + kCuda + Args{"--population", "16"}).err, "");
  EXPECT_EQ(solve(job + kCpu).err, "");
}

TEST_F(Cuda, ACheckpointKeepsTheGpusPopulationOnACpu) {
  const Folder folder;
  const Args job{
      "grouping", bundled("grouping-14"), "--objective", "sse", "--method", "ga", "--generations",
      "4"};
  const Args saving = job + Args{"--population", "fill", "--checkpoint", folder.path("state")};
  ptx::reset(failing_at_launch(20));
  EXPECT_EQ(run(saving + kCuda).code, 4);
  const Outcome resumed = solve(saving + kCpu);
  EXPECT_THAT(resumed.err, HasSubstr("resuming"));
  EXPECT_EQ(resumed.answer(), solve(job + kCpu + Args{"--population", "64"}).answer());
}

TEST_F(Cuda, SplitsAPopulationThatDoesNotFit) {
  const Args job = repairs(597, 1);
  const std::string expected = answer(solve(job + kCpu));
  ptx::reset({.memory_bytes = 32'000, .seed = 2});
  EXPECT_EQ(answer(solve(job + kCuda)), expected);
  EXPECT_GT(ptx::counters().launches_by_device.at(0), 2 * 2 * 8);
}

TEST_F(Cuda, TheLibraryScoresInPartsAndImproves) {
  const auto problem = Problem::load("lattice", bundled("lattice-ems96"), {{"budget", "5%"}});
  PopulationEvaluator gpu(problem, {{"backend", "cuda"}});
  PopulationEvaluator cpu(problem, {{"backend", "cpu"}});
  std::vector<std::int64_t> genomes(std::size_t{96} * 301);
  for (std::size_t i = 0; i < genomes.size(); i += 1 + (i % 7)) genomes[i] = 1;
  EXPECT_EQ(gpu.evaluate(genomes), cpu.evaluate(genomes));
  EXPECT_GT(ptx::counters().launches_by_device.at(0), 2 * 4)
      << "a part is two chunks of two launches";
  genomes.back() = 2;
  EXPECT_THAT([&] { static_cast<void>(gpu.evaluate(genomes)); },
              testing::ThrowsMessage<InputError>(HasSubstr("genome 300, gene 95")));
  genomes.resize(std::size_t{96} * 2);
  std::vector<std::int64_t> on_cpu = genomes;
  EXPECT_EQ(gpu.improve(genomes), cpu.improve(on_cpu));
  EXPECT_EQ(genomes, on_cpu);
}

TEST_F(Cuda, TheLibraryLeavesItsCallersDeviceAsItFoundIt) {
  ptx::reset({.devices = 2});
  ASSERT_EQ(cudaSetDevice(1), cudaSuccess);
  const auto current = [] {
    int device = -1;
    EXPECT_EQ(cudaGetDevice(&device), cudaSuccess);
    return device;
  };
  const auto problem = Problem::load("lattice", bundled("lattice-ems96"), {{"budget", "5%"}});
  PopulationEvaluator gpu(problem, {{"backend", "cuda"}, {"device", 0}});
  EXPECT_EQ(current(), 1);
  std::vector<std::int64_t> genome(96);
  static_cast<void>(gpu.evaluate(genome));
  EXPECT_EQ(current(), 1);
  gpu.improve(genome);  // This runs the oracle too.
  EXPECT_EQ(current(), 1);
  EXPECT_THAT(ptx::counters().launches_by_device, testing::ElementsAre(testing::Key(0)));
}

TEST_F(Cuda, AllocatesInTheFirstGenerationAlone) {
  solve(repairs(33, 0) + kCuda);
  const auto first = ptx::counters().allocations;
  ptx::reset();
  solve(repairs(33, 3) + kCuda);
  EXPECT_EQ(ptx::counters().allocations, first);
}

TEST_F(Cuda, UsesTheDeviceAskedFor) {
  ptx::reset({.devices = 2});
  solve(repairs(4, 0) + kCuda + Args{"--device", "1"});
  EXPECT_THAT(ptx::counters().launches_by_device, testing::ElementsAre(testing::Key(1)));
  expect_refusal(lattice() + kCuda + Args{"--device", "2"}, {"no GPU 2"}, 4);
  ptx::reset({.devices = 0});
  expect_refusal(lattice() + kCuda, {"no GPU"}, 4);
}

TEST_F(Cuda, FourIslandsAgreeOnTwoGpusOneAndNone) {
  for (const Args& problem : {repairs(4, 11), search({"loading", bundled("loading-fms1")}, 2, 5)}) {
    const Args job = problem + Args{"--islands", "4"};
    const std::string expected = solve(job + kCpu).answer();
    ptx::reset({.devices = 2});
    EXPECT_EQ(solve(job + kCuda).answer(), expected);
    // The first GPU also runs the lattice's oracle.
    const auto& launches = ptx::counters().launches_by_device;
    EXPECT_EQ(launches.at(0) > launches.at(1), problem[0] == "lattice");
    EXPECT_GE(launches.at(0), launches.at(1));
    ptx::reset({.devices = 2});
    EXPECT_EQ(solve(job + kCuda + Args{"--device", "1"}).answer(), expected);
    EXPECT_THAT(ptx::counters().launches_by_device, testing::ElementsAre(testing::Key(1)));
  }
}

TEST_F(Cuda, ASearchThatAGpuFailedResumesOnAnyBackEnd) {
  const Args job = repairs(4, 11) + Args{"--islands", "2"};
  const std::uint64_t to_begin = launches_of(repairs(4, 2) + Args{"--islands", "2"}, 2);
  for (const Args& backend : {kCpu, kCuda}) {
    const Folder folder;
    const Args saving = job + Args{"--checkpoint", folder.path("state")};
    ptx::reset({.devices = 2,
                .failing_function = "cudaLaunchKernel",
                .failing_call = to_begin + 6,
                .error = cudaErrorLaunchFailure});
    EXPECT_EQ(run(saving + kCuda).code, 4);
    ptx::reset();
    const Outcome resumed = solve(saving + backend);
    EXPECT_THAT(resumed.err, testing::ContainsRegex("at generation [1-9]\n"));
    EXPECT_EQ(resumed.answer(), solve(job + kCpu).answer());
  }
}

TEST_F(Cuda, AFailureInMidSearchWritesTheBestPlanSoFar) {
  ptx::reset(failing_at_launch(launches_of(search(lattice(), 4, 1)) + 2));
  const Outcome outcome = run(search(lattice(), 4, 9) + kCuda + Args{"--format", "json"});
  EXPECT_EQ(outcome.code, 4);
  EXPECT_THAT(outcome.err, HasSubstr("launch failure; this is the best plan so far"));
  EXPECT_EQ(answer(outcome), answer(solve(search(lattice(), 4, 1) + kCpu)));
}

TEST_F(Cuda, GreedyRunsOnTheGpuIfItIsAskedFor) {
  const Args job = lattice() + Args{"--method", "greedy"};
  const Outcome outcome = solve(job + kCuda);
  EXPECT_EQ(outcome.text("/backend"), "cuda");
  EXPECT_EQ(answer(outcome), answer(solve(job + kCpu)));
  EXPECT_GT(outcome.number("/seconds/backend_total"), outcome.number("/seconds/backend"));
  EXPECT_LE(outcome.number("/seconds/backend_total"), outcome.number("/seconds/total"));
}

TEST_F(Cuda, AFailureInTheBoundLosesNeitherGreedysPlanNorACheckpoint) {
  const Folder folder;
  const Args job = search(lattice(), 4, 3);
  const Args greedy = lattice() + Args{"--method", "greedy"};
  const Args saving = job + Args{"--checkpoint", folder.path("state")};
  solve(saving + kCpu);
  const ptx::Machine machine = failing_at_launch(launches_of(greedy) + 40);

  ptx::reset(machine);
  const Outcome failed = run(saving + kCuda + Args{"--format", "json"});
  EXPECT_EQ(failed.code, 4);
  EXPECT_EQ(answer(failed), answer(solve(greedy + kCpu)));
  EXPECT_THAT(solve(saving + kCpu).err, HasSubstr("at generation 3"));
}

TEST_F(Cuda, WhicheverCallFailsNothingLeaksAndNothingIsWrong) {
  const Folder folder{{"views.csv", "view,rows\na,10\nb,20\na+b,100\n"}};
  const Args job =
      search({"lattice", folder.path(), "--budget", "25"}, 2, 1) +
      Args{"--tune", "rounds_max=1", "--tune", "steps_per_round=1", "--format", "json"};
  const std::string expected = answer(run(job + kCpu));
  solve(job + kCuda);  // CUB describes the device once in a process, and would remember a failure.
  std::map<int, int> codes;
  for (std::uint64_t call = 1; call == 1 || ptx::counters().failure_injected; ++call) {
    ptx::reset({.failing_function = "any", .failing_call = call});
    const Outcome outcome = run(job + kCuda);
    ++codes[outcome.code];
    if (outcome.code == 0) {
      EXPECT_EQ(answer(outcome), expected) << call;
    }
  }
  EXPECT_THAT(codes, testing::ElementsAre(testing::Key(0), testing::Key(4)));
}

}  // namespace
}  // namespace fabevo::test
