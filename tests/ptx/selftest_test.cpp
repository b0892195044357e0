// `fabevo selftest` is the only check of the machine code that a user has, so it must reach it all.
#include "tests/ptx/executor/control.hpp"
#include "tests/support/program.hpp"

namespace fabevo::test {
namespace {

/// CUB and Thrust have kernels for sizes and GPUs that never occur, and tests of their own.
bool is_ours(const std::string& kernel) {
  const std::string name = kernel.substr(0, kernel.find('<'));
  const auto has = [&](const char* part) { return name.find(part) != std::string::npos; };
  return has("fabevo::") && !has("fabevo::test::") && !has("module_anchor");
}

TEST(Selftest, LaunchesEveryKernelAndPausesEveryChain) {
  ptx::reset();
  const Outcome outcome = run({"selftest"});
  EXPECT_EQ(outcome.code, 0) << outcome.out;
  const auto& launched = ptx::counters().kernels;
  int chains = 0;
  for (const std::string& name : ptx::kernel_names()) {
    if (!is_ours(name)) continue;
    const auto found = launched.find(name);
    if (found == launched.end()) {
      ADD_FAILURE() << "no check launches " << name;
      continue;
    }
    if (name.find("::team_kernel<") == std::string::npos) continue;
    const ptx::KernelCounters& kernel = found->second;
    EXPECT_GT(kernel.reuse_lanes, 0) << "no team takes a second individual in " << name;
    if (kernel.step_lanes == 0) continue;
    ++chains;
    EXPECT_GT(kernel.resume_lanes, 0) << "no chain is resumed in " << name;
  }
  EXPECT_GT(chains, 10);
}

}  // namespace
}  // namespace fabevo::test
