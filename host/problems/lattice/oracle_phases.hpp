#pragma once

#include <functional>

#include "host/problems/lattice/tuning.hpp"
#include "host/solve/solve_context.hpp"
#include "kernels/problems/lattice/oracle/benefit_oracle.hpp"

namespace fabevo::lattice {

/// Runs `work` with a BenefitOracle on the back end that the user chose, and records its time.
///
/// `auto` takes a GPU for a large lattice. If that fails, `work` runs again on the CPU, to the same
/// result. If the user asked for the GPU, the failure is recorded in `context`, and this returns
/// false.
bool with_oracle(const Problem& problem, const Tuning& tuning, SolveContext& context,
                 const std::function<void(BenefitOracle&)>& work);

}  // namespace fabevo::lattice
