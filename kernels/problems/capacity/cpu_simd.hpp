// The bottleneck-utilization kernel with a plan, or a week, in each SIMD lane.
#pragma once

#include "kernels/problems/capacity/data.hpp"

namespace fabevo::capacity::simd {

/// The most lanes that are used. Scratch arrays have this many doubles per item, and are aligned.
inline constexpr u32 kLanes = kWeekPadding;

/// Scores genomes that lie back to back, if there are no sampled weeks. `scratch` has an item per
/// product and per machine.
void score_plans(const Data& data, const Word* genomes, u32 count, double* scratch, Score* scores);

/// The sampled weeks in which a plan does not fit. `scratch` and `at_risk` have an item per
/// machine.
u32 count_misses(const Data& data, const double* quantity, const double* slack, double tolerance,
                 double* scratch, u32* at_risk);

}  // namespace fabevo::capacity::simd
