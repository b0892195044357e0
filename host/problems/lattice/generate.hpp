#pragma once

#include "host/ga/test_instance.hpp"
#include "host/problems/lattice/model.hpp"

namespace fabevo::lattice {

/// The size and the seed of a generated cube.
struct GeneratorParams {
  u32 dimensions = 12;
  u32 levels = 1;  ///< In each dimension, each rolling up to the next.
  u64 fact_rows = 100'000'000;
  /// List only this many views, drawn at random. Zero lists all (levels + 1)^dimensions.
  u32 views = 0;
  u64 seed = 1;
};

/// A generated cube, with the rows of its hierarchies table.
struct Generated {
  Model model;  ///< The cube, with no budget yet.
  std::vector<std::pair<std::string, std::string>> roll_ups;
};

/// A cube whose columns have 2 to 500 values, with row counts that are 10% off at most, as
/// estimates are, and a few queries far more frequent than the rest. Throws InputError if the shape
/// is past a limit.
Generated generate(const GeneratorParams& params);

/// The budget is a twentieth of all rows, and an individual has a twentieth of the views.
TestInstance test_instance(const GeneratorParams& params, double update_frequency = 0);

/// Shared annealing from greedy's plan, with the same budget and after one round of the relaxation.
WideSample annealing_sample(const GeneratorParams& params, double update_frequency, double effort);

KernelSamples kernel_samples();

}  // namespace fabevo::lattice
