#pragma once

#include "host/ga/test_instance.hpp"
#include "kernels/problems/loading/problem.hpp"

namespace fabevo::loading {

/// The size and the seed of a generated plant.
struct GeneratorParams {
  u32 parts = 200;
  u32 machines = 30;
  u64 seed = 1;
  bool valued = false;  ///< The objective is throughput, and a few parts are required.
  u32 tools = 0;        ///< The tools that operations share.
};

/// Parts of one to four operations with up to three machines each, in a plant that has the time
/// and the slots for a little over half of them. With tools, parts come in families that favour
/// the same ones, a magazine holds the tools of a few operations, and one tool in four is scarce.
Plant generate(const GeneratorParams& params);

TestInstance test_instance(const GeneratorParams& params, Overtime overtime = Overtime::kForbidden);

/// Belief propagation, with this WideRun::effort.
WideSample propagation_sample(const GeneratorParams& params, Overtime overtime, double effort);

/// The knapsacks of all machines, at the first duals of the volume algorithm.
PricingSample knapsack_sample(const GeneratorParams& params,
                              Overtime overtime = Overtime::kForbidden);

KernelSamples kernel_samples();

}  // namespace fabevo::loading
