#include "host/problems/lattice/oracle_phases.hpp"

#include <utility>

namespace fabevo::lattice {

void OraclePhases::run(const PhaseSpec& spec,
                       const std::function<void(BenefitOracle&, const StopToken&)>& work) {
  if (optimizer_.context().has_failed()) return;
  const BackendOptions& options = optimizer_.context().settings().backend;
  optimizer_.phase(spec, [&](const Budget& budget) {
    try {
      if (!oracle_) {
        may_fall_back_ = options.backend == Backend::kAuto && gpu_pays();
        load(may_fall_back_ ? Backend::kCuda : options.backend);
      }
      work(*oracle_, budget.stop);
    } catch (const BackendError& error) {
      if (!std::exchange(may_fall_back_, false)) throw;
      if (options.warn) options.warn(std::string(error.what()) + "; going on with the CPU");
      load(Backend::kCpu);
      work(*oracle_, budget.stop);
    }
  });
}

bool OraclePhases::gpu_pays() const {
  const std::optional<double> seconds = optimizer_.context().stop().seconds_left();
  return problem_.size() >= tuning_.gpu_oracle_views &&
         seconds.value_or(kSecondsToRepayStart) >= kSecondsToRepayStart &&
         !cuda::find_devices().devices.empty();
}

void OraclePhases::load(Backend backend) {
  SolveContext& context = optimizer_.context();
  BackendOptions options = context.settings().backend;
  options.backend = backend;
  oracle_ = make_oracle(problem_, options, context.pool());
  context.note_backend(oracle_->backend());
}

}  // namespace fabevo::lattice
