#include "host/problems/lattice/oracle_phases.hpp"

namespace fabevo::lattice {

void OraclePhases::run(const PhaseSpec& spec,
                       const std::function<void(BenefitOracle&, const StopToken&)>& work) {
  if (optimizer_.context().has_failed()) return;
  const BackendOptions& options = optimizer_.context().settings().backend;
  const bool is_auto = options.backend == Backend::kAuto;
  optimizer_.phase(spec, [&](const Budget& budget) {
    try {
      if (is_auto && backend_ != Backend::kCuda && gpu_pays() && options.gpu_is_ready())
        load(Backend::kCuda);
      if (!oracle_) load(options.backend);
      work(*oracle_, budget.stop);
    } catch (const BackendError& error) {
      if (!is_auto) throw;
      options.give_up_gpu(error);
      load(Backend::kCpu);
      work(*oracle_, budget.stop);
    }
  });
}

bool OraclePhases::gpu_pays() const {
  const std::optional<double> seconds = optimizer_.context().stop().seconds_left();
  return problem_.size() >= tuning_.gpu_oracle_views &&
         seconds.value_or(kSecondsToRepayStart) >= kSecondsToRepayStart;
}

void OraclePhases::load(Backend backend) {
  SolveContext& context = optimizer_.context();
  oracle_.reset();
  oracle_ = make_oracle(problem_, context.settings().backend.on(backend), context.pool());
  backend_ = backend;
  context.note_backend(oracle_->backend());
}

}  // namespace fabevo::lattice
