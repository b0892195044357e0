#pragma once

#include "host/problems/partition/wide_phases.hpp"
#include "kernels/problems/grouping/problem.hpp"

namespace fabevo::grouping {

/// The wide searches for a goal of SSE or of the least slack, which has its scales and no cap on
/// tools.
partition::WideProblem wide_searches(const Problem& problem);

}  // namespace fabevo::grouping
