// The checks on every access to memory.
#pragma once

#include "tests/ptx/executor/warp.hpp"

namespace fabevo::ptx {

struct Access {
  u32 bytes;
  bool reads;
  bool writes;
  bool atomic;  ///< Or volatile.
};

/// Returns the bytes at a generic address, or stops the process. `lanes` all have that address, and
/// are one lane unless they only read memory that is not local.
std::byte* reach(Warp& warp, u32 lanes, u64 address, const Access& access);

/// Counts the sectors of global memory that one instruction touches.
void count_sectors(Warp& warp, u32 lanes, const std::array<u64, kLanes>& addresses,
                   const Access& access);

}  // namespace fabevo::ptx
