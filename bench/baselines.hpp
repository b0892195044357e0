// What a careful programmer would write first: plain loops, no allocation, the compiler's -O3.
#pragma once

#include <functional>

#include "kernels/common/population.hpp"

namespace fabevo::bench {

/// Returns the objective of a genome.
using Baseline = std::function<double(const Word*)>;

/// Carries the least rows down the lattice, one dimension at a time.
Baseline lattice_sweep(u32 dimensions);

/// Adds up each group's load period by period, and then its squared errors.
Baseline grouping_loop(u32 products);

}  // namespace fabevo::bench
