// What a careful programmer would write first: plain loops, no allocation, the compiler's -O3.
#pragma once

#include <functional>
#include <string_view>

#include "kernels/common/population.hpp"

namespace fabevo::bench {

/// Returns the objective of a genome.
using Baseline = std::function<double(const Word*)>;

/// The baseline of a problem at a size, or an empty one if the problem has none.
Baseline baseline_for(std::string_view problem, u32 size);

}  // namespace fabevo::bench
