#include <fmt/core.h>

#include "kernels/backends/cpu/instruction_sets.hpp"
#include "src/cli/command_line.hpp"
#include "src/cli/commands.hpp"
#include "src/problems/registry.hpp"

namespace fabevo::cli {
namespace {

class Selftest {
 public:
  explicit Selftest(std::ostream& out) : out_(out) {}

  void run(const KernelCheck& check) {
    const std::vector<u64> expected = check.run({Backend::kReference, 0, {}}, pool_);
    for (const std::string& set : cpu::instruction_sets()) {
      const cpu::InstructionSetScope scope(set);
      compare(check, expected, {Backend::kCpu, 0, {}}, "cpu " + set);
    }
    for (int device = 0; device < std::ssize(gpus_.devices); ++device) {
      compare(check, expected, {Backend::kCuda, device, {}}, fmt::format("cuda {}", device));
    }
  }

  ExitCode conclude() {
    if (gpus_.devices.empty()) out_ << "cuda was not checked: " << gpus_.why_none << '\n';
    out_ << fmt::format("{} of {} checks match the reference bit for bit\n", passed_, total_);
    return passed_ == total_ ? kSuccess : kBackendFailed;
  }

 private:
  void compare(const KernelCheck& check, const std::vector<u64>& expected,
               const BackendOptions& backend, const std::string& place) {
    std::string fault;
    try {
      if (check.run(backend, pool_) != expected) fault = ": differs from the reference";
    } catch (const BackendError& error) {
      fault = fmt::format(": {}", error.what());
    }
    ++total_;
    passed_ += fault.empty() ? 1 : 0;
    out_ << fmt::format("{:<7}{:<13}{}{}\n", fault.empty() ? "ok" : "FAILED", place, check.name,
                        fault)
         << std::flush;
  }

  std::ostream& out_;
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
  Selftest test(console.out);
  for (const ProblemSpec& problem : problem_specs()) {
    for (const KernelCheck& check : problem.kernels.checks()) {
      if (console.interrupt != nullptr && *console.interrupt) return kInterrupted;
      test.run(check);
    }
  }
  return test.conclude();
}

}  // namespace fabevo::cli
