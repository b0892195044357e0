// The host's side of team_runner.cuh: how its kernel is sized and launched.
#pragma once

#include "kernels/backends/cuda/block_team.cuh"
#include "kernels/backends/cuda/pipeline.hpp"
#include "kernels/backends/cuda/team_runner.cuh"

namespace fabevo::cuda {

/// How many blocks of a kernel the GPU runs at once.
template <class Function>
u32 resident_blocks(Function kernel, u32 threads, std::size_t shared_bytes,
                    const CurrentDevice& device) {
  int blocks = 0;
  check(cudaOccupancyMaxActiveBlocksPerMultiprocessor(&blocks, kernel, static_cast<int>(threads),
                                                      shared_bytes),
        "sizing a kernel");
  return hd::max(blocks, 1) * device.attribute(cudaDevAttrMultiProcessorCount);
}

/// Launches team_kernel for one task, with the workspaces in shared memory if they fit.
template <class Task, GenomeAccess kAccess>
class TeamKernel final : public Kernel {
 public:
  /// `team_size` is from TeamSizes. Only a team that is a block needs it.
  TeamKernel(const typename Task::Data& data, const CurrentDevice& device, u32 team_size = 0)
      : data_(data), bytes_(workspace_bytes<WorkspaceOf<Task>, ArenaOf<Task>>(data)) {
    if constexpr (kScope == TeamScope::kBlock) {
      shared_bytes_ = shared_bytes_of_block(bytes_);
      threads_ = team_size;
    } else if constexpr (kScope == TeamScope::kWarp) {
      shared_bytes_ = bytes_ <= data.tuning.shared_bytes_per_warp ? bytes_ : 0;
    }
    resident_blocks_ = resident_blocks(function(shared_bytes_), threads_, shared_bytes_, device);
  }

  [[nodiscard]] LaunchRequirements requirements() const override {
    return requirements_of_teams<typename Task::State>(kTeamsPerBlock, bytes_, resident_blocks_);
  }

  void launch(const Chunk& chunk, u32 blocks, cudaStream_t stream) const override {
    const std::size_t shared_bytes = chunk.limits.uses_shared_memory ? shared_bytes_ : 0;
    function(shared_bytes)<<<blocks, threads_, shared_bytes, stream>>>(data_, chunk, bytes_);
  }

 private:
  static constexpr TeamScope kScope = kScopeOf<Task>;
  static constexpr u32 kMaxThreads = Task::Team::kMaxThreads;
  static constexpr u32 kTeamsPerBlock = kScope == TeamScope::kThread ? kMaxThreads : 1;

  [[nodiscard]] static auto function([[maybe_unused]] std::size_t shared_bytes) {
    if constexpr (kScope != TeamScope::kThread) {
      if (shared_bytes != 0) return team_kernel<Task, kAccess, true>;
    }
    return team_kernel<Task, kAccess, false>;
  }

  typename Task::Data data_;
  std::size_t bytes_;
  std::size_t shared_bytes_ = 0;
  u32 threads_ = kMaxThreads;
  u32 resident_blocks_ = 0;
};

/// The kernel of a task that only scores its genome.
template <class Task>
std::unique_ptr<Kernel> score_kernel(const typename Task::Data& data, const CurrentDevice& device,
                                     u32 team_size = 0) {
  return std::make_unique<TeamKernel<Task, GenomeAccess::kRead>>(data, device, team_size);
}

/// The kernel of a task that changes its genome.
template <class Task>
std::unique_ptr<Kernel> search_kernel(const typename Task::Data& data, const CurrentDevice& device,
                                      u32 team_size = 0) {
  return std::make_unique<TeamKernel<Task, GenomeAccess::kWrite>>(data, device, team_size);
}

}  // namespace fabevo::cuda
