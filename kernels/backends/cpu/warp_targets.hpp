// What backends/cpu/warp-inl.hpp needs before <hwy/foreach_target.h>.
#pragma once

#include "kernels/common/scalar_lanes.hpp"
#include "kernels/common/team.hpp"

// A scalable vector has no size, and so cannot be a member of a class. Arm processors that have
// them run the NEON code. kernels/CMakeLists.txt says why SSSE3 is left out.
#undef HWY_DISABLED_TARGETS
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128)
