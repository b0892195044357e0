// A user's model on a GPU that works, that fails, or that has no NVRTC.
#include "tests/ptx/executor/control.hpp"
#include "tests/support/models.hpp"

namespace fabevo::test {
namespace {

using testing::HasSubstr;

constexpr const char* kSorting = R"(struct M {
  double bad = -1;
  double evaluate(auto x) const {
    int cost = 0;
    for (int i = 0; i < x.size(); ++i) cost += std::abs(x[i] - i);
    return cost + 0 / (cost - bad);
  }
};)";

class CudaModel : public WithModels {
 protected:
  void SetUp() override { ptx::reset(); }
  void TearDown() override { ptx::reset(); }

  static Result solve_on(const Problem& problem, const std::string& backend) {
    return problem.solve(
        {{"backend", backend}, {"population", 3}, {"generations", 1}, {"islands", 2}});
  }

  /// Scores wide batches under `auto` until it has given up the GPU.
  static std::string warning_of_auto(const Problem& problem) {
    PopulationEvaluator evaluator(problem);
    const std::vector<std::int64_t> genomes(300);
    std::vector<std::string> warnings;
    while (warnings.empty()) {
      EXPECT_EQ(evaluator.evaluate(genomes).back().objective, 0);
      warnings = evaluator.take_warnings();
    }
    return warnings.front();
  }
};

TEST_F(CudaModel, SolvesAsTheCpuDoesOnTwoGpus) {
  ptx::reset({.devices = 2, .cycles_per_instruction = 1U << 26});
  const Problem problem = compile(kSorting, Permutation(9));
  EXPECT_EQ(solve_on(problem, "cuda").table("genes").rows,
            solve_on(problem, "cpu").table("genes").rows);
  EXPECT_EQ(ptx::counters().launches_by_device.size(), 2);
  EXPECT_GT(ptx::counters().kernels.at("fabevo_search_in_shared").resume_lanes, 0);

  const Variable missing("FABEVO_NVRTC", folder.path("none.so"));
  EXPECT_EQ(solve_on(compile(kSorting, Permutation(4)), "cuda").objective(), 0) << "it is cached";
  const Problem bad = compile(kSorting, Permutation(12), {{"bad", 0}});
  EXPECT_THAT([&] { static_cast<void>(solve_on(bad, "cuda")); },
              throws("not a number for the genome [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]"));
}

TEST_F(CudaModel, WithoutNvrtcAutoWarnsAndCudaNamesTheRemedy) {
  const Variable missing("FABEVO_NVRTC", folder.path("none.so"));
  const Problem problem = compile(kSorting, Permutation(1));
  EXPECT_THAT([&] { static_cast<void>(solve_on(problem, "cuda")); },
              throws<BackendError>("install that part of the CUDA toolkit"));
  EXPECT_THAT(warning_of_auto(problem), HasSubstr("needs NVRTC"));
}

TEST_F(CudaModel, AFailureOfTheDriverLeavesAutoOnTheCpuAndLeaksNothing) {
  const Problem problem = compile(kSorting, Permutation(1));
  for (const char* function :
       {"cudaGetDriverEntryPoint", "cuModuleLoadData", "cuModuleGetFunction", "cuLaunchKernel"}) {
    ptx::reset({.failing_function = function});
    EXPECT_THAT(warning_of_auto(problem), HasSubstr("going on with the CPU")) << function;
  }
}

TEST_F(CudaModel, WhatOnlyTheCpuCompilesIsNamedAtItsLine) {
  const Problem problem = compile(
      "struct M {\n int evaluate(auto x) const { return std::popcount(1U * x[0]); } };", Bits(1));
  EXPECT_THAT([&] { static_cast<void>(solve_on(problem, "cuda")); },
              throws<BackendError>("m.hpp:2: "));
}

}  // namespace
}  // namespace fabevo::test
