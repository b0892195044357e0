// The warp of the reference back end: one thread with one lane. See common/warp-inl.hpp.
#pragma once

#include "kernels/common/scalar_lanes.hpp"
#include "kernels/common/team.hpp"

namespace fabevo::serial_warp {

using namespace scalar_lanes;

/// The types of warp code hold the one lane.
using Ints = i32;
using Floats = float;
using Mask = bool;

/// A team of one thread, whose loops over lanes take one index at a time.
class Warp : public SerialTeam {
 public:
  static StridedRange<Lanes, 1> lanes(u32 begin, u32 end) { return {begin, end}; }
  static StridedRange<u32, 1> indices(u32 count) { return {0, count}; }

  static bool any(bool condition) { return condition; }
  static float min(float value) { return value; }
  static i32 min(i32 value) { return value; }

  static u32 list_equal(const u32* values, u32 count, u32 wanted, u32* list) {
    return compact(
        count, [=](u32 i) { return values[i] == wanted; },
        [=](u32 i, u32 number) { list[number] = i; });
  }
};

/// The one thread stands for a whole block as well.
using Block = Warp;

}  // namespace fabevo::serial_warp

#define FABEVO_WARP serial_warp
