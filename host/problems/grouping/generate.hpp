#pragma once

#include "host/ga/test_instance.hpp"
#include "host/problems/grouping/model.hpp"

namespace fabevo::grouping {

/// The size and the seed of generated demand.
struct GeneratorParams {
  u32 products = 60;
  u32 periods = 69;
  u64 seed = 1;
  /// With a service level, mixing between families, a largest size and rules, which no table shows.
  bool extended = false;
};

/// Generated demand, as a model and as the columns of its tables.
struct Generated {
  Model model;
  std::vector<double> units;    ///< Per product and period.
  std::vector<double> minutes;  ///< Per product: for one unit.
};

/// Products of very different volumes, which follow a few shared market swings, with or against,
/// and have noise of their own. Some come or go part of the way through.
Generated generate(const GeneratorParams& params);

TestInstance test_instance(const GeneratorParams& params, Objective objective = Objective::kSse);

PricingSample pricing_sample(const GeneratorParams& params, Objective objective = Objective::kSse);

/// Shared annealing, and price and dive if it suits, each from the greedy plan with this
/// WideRun::effort.
std::vector<WideSample> wide_samples(const GeneratorParams& params, Objective objective,
                                     double effort);

KernelSamples kernel_samples();

}  // namespace fabevo::grouping
