#pragma once

#include "host/problems/grouping/generate.hpp"

namespace fabevo::grouping {

/// Generated demand whose lines are its setup families. One product in nine is new, and one in five
/// may move.
TestInstance regrouping_instance(const GeneratorParams& params, Objective objective);

/// kernel_samples(), with those of regrouping.
KernelSamples all_kernel_samples();

}  // namespace fabevo::grouping
