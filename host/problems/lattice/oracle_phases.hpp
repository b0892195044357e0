#pragma once

#include <functional>

#include "host/problems/lattice/tuning.hpp"
#include "host/solve/genetic_optimizer.hpp"
#include "kernels/problems/lattice/oracle/benefit_oracle.hpp"

namespace fabevo::lattice {

/// Runs phases that share a BenefitOracle, on the back end that the user chose.
///
/// For a large lattice `auto` starts a GPU, and takes it from the first phase for which it is
/// ready. So a phase must not count on the plan that another left in the oracle. If the GPU fails,
/// the phase runs again on the CPU, to the same result. If the user asked for the GPU, the failure
/// ends this phase and all later ones.
class OraclePhases {
 public:
  /// The arguments must outlive this.
  OraclePhases(GeneticOptimizer& optimizer, const Problem& problem, const Tuning& tuning)
      : optimizer_(optimizer), problem_(problem), tuning_(tuning) {}

  /// Optimizer::phase, for work that needs the oracle.
  void run(const PhaseSpec& spec,
           const std::function<void(BenefitOracle&, const StopToken&)>& work);

 private:
  [[nodiscard]] bool gpu_pays() const;
  void load(Backend backend);

  GeneticOptimizer& optimizer_;
  const Problem& problem_;
  const Tuning& tuning_;
  std::unique_ptr<BenefitOracle> oracle_;  // Null until the first phase.
  Backend backend_ = Backend::kAuto;       // That of the oracle.
};

}  // namespace fabevo::lattice
