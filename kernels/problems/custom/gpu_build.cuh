// What NVRTC makes of a model: a thread scores a genome, and a warp anneals one.
#pragma once

#include "kernels/backends/cuda/team_runner.cuh"
#include "kernels/backends/cuda/warp_team.cuh"
#include "kernels/problems/custom/local_search.hpp"

/// team_kernel for one task, under a name that the driver can be asked for. The search may have its
/// workspace in shared memory or not.
#define FABEVO_NAMED_KERNEL(name, Task, access, in_shared)                                         \
  extern "C" __global__ void __launch_bounds__(Task::Team::kMaxThreads,                            \
                                               Task::Team::kMinResidentBlocks)                     \
      name(const __grid_constant__ Task::Data data,                                                \
           const __grid_constant__ fabevo::cuda::Chunk chunk, std::size_t workspace_bytes) {       \
    fabevo::cuda::TeamRunner<Task, fabevo::cuda::GenomeAccess::access, in_shared>(data, chunk,     \
                                                                                  workspace_bytes) \
        .run();                                                                                    \
  }

/// The kernels that cuda.cpp launches.
#define FABEVO_KERNELS_OF(Traits)                                                      \
  using FabevoScoreTask = fabevo::custom::ScoreTask<Traits, fabevo::cuda::ThreadTeam>; \
  using FabevoAnnealer = fabevo::custom::Annealer<Traits, fabevo::cuda_warp::Warp>;    \
  FABEVO_NAMED_KERNEL(fabevo_score, FabevoScoreTask, kRead, false)                     \
  FABEVO_NAMED_KERNEL(fabevo_search_in_shared, FabevoAnnealer, kWrite, true)           \
  FABEVO_NAMED_KERNEL(fabevo_search_in_global, FabevoAnnealer, kWrite, false)
