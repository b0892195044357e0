// The teams that code for any warp (common/warp-inl.hpp) has on the cuda back end.
#pragma once

#include "kernels/backends/cuda/block_team.cuh"
#include "kernels/backends/cuda/warp_team.cuh"

namespace fabevo::cuda_warp {

/// A block of kMaxThreads as a team, with a lane for each thread.
class Block : public cuda::BlockTeam {
 public:
  FABEVO_DEVICE static StridedRange<Lanes, kMaxThreads> lanes(u32 begin, u32 end) {
    return {begin + threadIdx.x, end};
  }
  FABEVO_DEVICE static StridedRange<u32, kMaxThreads> indices(u32 count) {
    return {threadIdx.x, count};
  }

  FABEVO_DEVICE i32 min(i32 value) { return least_of_warps(Warp::min(value), 0x7FFFFFFF); }
  FABEVO_DEVICE float min(float value) { return least_of_warps(Warp::min(value), HUGE_VALF); }

 private:
  template <class T>
  FABEVO_DEVICE T least_of_warps(T of_warp, T least) {
    const T* parts = gather_warp_values(of_warp);
#pragma unroll
    for (u32 w = 0; w < kMaxThreads / kWarpSize; ++w) least = minimum(least, parts[w]);
    return least;
  }
};

}  // namespace fabevo::cuda_warp

#define FABEVO_WARP cuda_warp
