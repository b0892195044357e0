// Small CUDA programs that put the executor itself to the test.
#pragma once

#include <cuda_runtime_api.h>

#include <vector>

#include "kernels/common/portable.hpp"

namespace fabevo::test {

enum class Sin : std::uint8_t {
  kNone,
  kGlobalPastEnd,
  kGlobalBeforeStart,
  kGlobalMisaligned,
  kSharedPastEnd,
  kDynamicSharedPastEnd,
  kSharedMisaligned,
  kGlobalNeverWritten,
  kSharedNeverWritten,
  kRaceBetweenWarps,
  kRaceWithinWarp,
  kWriteAfterRead,
  kRaceBetweenBlocks,
  kBarrierAfterExit,
  kTwoBarriers,
  kMaskWithoutSelf,
  kMaskWithAbsentLanes,
  kShuffleFromOutsideMask,
};

/// Runs two blocks of a kernel that is sound but for one sin, and waits.
void commit(Sin sin);

/// Queues a kernel in which each warp writes its number at the next free place of `order`, the
/// first word of which counts them.
void queue_roll_call(u32* order, dim3 grid, dim3 block, std::size_t shared_bytes = 0,
                     cudaStream_t stream = nullptr);

void allow_roll_call_shared_bytes(int bytes);

/// One warp copies `from[stride * lane]` to `to[lane]`.
void gather(u32* to, const u32* from, u32 stride);

// CUB's device-wide algorithms.
std::vector<u32> device_sort(const std::vector<u32>& keys);
std::vector<u32> device_running_sum(const std::vector<u32>& values);
i64 device_arg_min(const std::vector<u32>& values);

}  // namespace fabevo::test
