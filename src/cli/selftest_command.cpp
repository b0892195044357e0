#include <fmt/core.h>

#include "kernels/backends/cpu/instruction_sets.hpp"
#include "src/cli/command_line.hpp"
#include "src/cli/commands.hpp"
#include "src/problems/registry.hpp"

namespace fabevo::cli {
namespace {

class Selftest {
 public:
  explicit Selftest(const Console& console)
      : out_(console.out),
        starter_(std::make_shared<cuda::GpuStarter>(
            "",
            [&err = console.err](const std::string& text) { err << "fabevo: " << text << '\n'; },
            StopToken({}, console.interrupt))) {}

  void run(const KernelCheck& check) {
    const std::vector<u64> expected = check.run({Backend::kReference, 0, {}}, pool_);
    for (const std::string& set : cpu::instruction_sets()) {
      const cpu::InstructionSetScope scope(set);
      compare(check, expected, {Backend::kCpu, 0, {}}, "cpu " + set);
    }
    for (int device = 0; device < std::ssize(gpus_.devices); ++device) {
      BackendOptions gpu{Backend::kCuda, device, {}, nullptr, starter_};
      const std::string place = fmt::format("cuda {}", device);
      compare(check, expected, gpu, place);
      if (!check.work_per_pause) continue;
      // One block takes every individual in turn, and pauses whenever it looks at the clock.
      gpu.limits = {
          .cycles_per_slice = 0, .work_per_clock_check = *check.work_per_pause, .max_blocks = 1};
      compare(check, expected, gpu, place, ", paused");
      gpu.limits.uses_shared_memory = false;
      compare(check, expected, gpu, place, ", paused, in global memory");
    }
  }

  ExitCode conclude() {
    if (gpus_.devices.empty()) out_ << "cuda was not checked: " << gpus_.why_none << '\n';
    out_ << fmt::format("{} of {} checks match the reference bit for bit\n", passed_, total_);
    return passed_ == total_ ? kSuccess : kBackendFailed;
  }

 private:
  void compare(const KernelCheck& check, const std::vector<u64>& expected,
               const BackendOptions& backend, const std::string& place, const char* manner = "") {
    std::string fault;
    try {
      if (check.run(backend, pool_) != expected) fault = ": differs from the reference";
    } catch (const BackendError& error) {
      fault = fmt::format(": {}", error.what());
    }
    ++total_;
    passed_ += fault.empty() ? 1 : 0;
    out_ << fmt::format("{:<7}{:<13}{}{}{}\n", fault.empty() ? "ok" : "FAILED", place, check.name,
                        manner, fault)
         << std::flush;
  }

  std::ostream& out_;
  std::shared_ptr<cuda::GpuStarter> starter_;
  ThreadPool pool_;
  cuda::DeviceSearch gpus_ = cuda::find_devices();
  u32 passed_ = 0;
  u32 total_ = 0;
};

}  // namespace

ExitCode selftest_command(Arguments arguments, const Console& console) {
  if (!parse({"fabevo selftest",
              "",
              "Checks every kernel on every back end here against the reference.",
              "",
              {}},
             arguments, console.out)) {
    return kSuccess;
  }
  Selftest test(console);
  for (const ProblemSpec& problem : problem_specs()) {
    for (const KernelCheck& check : problem.kernels.checks()) {
      if (console.interrupt != nullptr && *console.interrupt) return kInterrupted;
      test.run(check);
    }
  }
  return test.conclude();
}

}  // namespace fabevo::cli
