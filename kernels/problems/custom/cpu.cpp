// Both of the host's back ends. They differ in the build that they call.
#include <utility>
#include "kernels/backends/cpu/threaded_evaluator.hpp"
#include "kernels/backends/reference/serial_evaluator.hpp"
#include "kernels/common/host_workspace.hpp"
#include "kernels/problems/custom/mistakes.hpp"

namespace fabevo::custom {
namespace {

template <auto kBuild>
class Worker {
 public:
  explicit Worker(const Problem& problem)
      : problem_(problem),
        functions_(*(problem.*kBuild)),
        data_(problem.kernel_data()),
        work_(data_.data()) {}

  Score score(const Word* genome) {
    const Score result = functions_.score(data_.data(), genome, finding_);
    report_finding(genome);
    return result;
  }

  Score search(Word* genome, const Random& random, u32 trials, const StopToken& stop) {
    const StopCallback callback{
        [](const void* token) { return static_cast<const StopToken*>(token)->requested(); }, &stop};
    const Score result =
        functions_.search(data_.data(), *work_, genome, random, trials, callback, finding_);
    report_finding(work_->current);
    // The reference scores the result again, which would hide a wrong delta.
    if (kBuild == &Problem::checked) require_good_cost(problem_, result, genome);
    return result;
  }

 private:
  void report_finding(const Word* genome) {
    if (finding_.kind != Finding::kNothing)
      require_no_finding(problem_, std::exchange(finding_, {}), genome);
  }

  const Problem& problem_;
  const CpuFunctions& functions_;
  KernelData data_;
  HostWorkspace<Workspace> work_;
  Finding finding_;
};

}  // namespace

std::unique_ptr<Evaluator> reference_evaluator(const Problem& problem) {
  return std::make_unique<reference::SerialEvaluator<Worker<&Problem::checked>>>(problem);
}

std::unique_ptr<Evaluator> cpu_evaluator(const Problem& problem, ThreadPool& pool) {
  // Nothing is known of the time that `evaluate` takes, so few are left between looks at the clock.
  constexpr u32 kGrain = 16;
  return std::make_unique<cpu::ThreadedEvaluator<Worker<&Problem::fast>, Problem>>(problem, pool,
                                                                                   kGrain);
}

}  // namespace fabevo::custom
