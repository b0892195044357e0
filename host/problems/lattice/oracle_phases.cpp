#include "host/problems/lattice/oracle_phases.hpp"

namespace fabevo::lattice {
namespace {

void run_on(Backend backend, const Problem& problem, SolveContext& context,
            const std::function<void(BenefitOracle&)>& work) {
  const auto oracle = make_oracle(
      problem, {backend, context.settings().backend.device, {}, context.settings().backend.meter},
      context.pool());
  context.note_backend(oracle->backend());
  work(*oracle);
}

}  // namespace

bool with_oracle(const Problem& problem, const Tuning& tuning, SolveContext& context,
                 const std::function<void(BenefitOracle&)>& work) {
  const BackendOptions& options = context.settings().backend;
  const bool tries_gpu =
      options.backend == Backend::kAuto && problem.size() >= tuning.gpu_oracle_views &&
      context.stop().seconds_left().value_or(kSecondsToRepayStart) >= kSecondsToRepayStart &&
      !cuda::find_devices().devices.empty();
  try {
    run_on(tries_gpu ? Backend::kCuda : options.backend, problem, context, work);
  } catch (const BackendError& error) {
    if (!tries_gpu) {
      context.note_failure(error);
      return false;
    }
    if (options.warn) options.warn(std::string(error.what()) + "; going on with the CPU");
    run_on(Backend::kCpu, problem, context, work);
  }
  return true;
}

}  // namespace fabevo::lattice
