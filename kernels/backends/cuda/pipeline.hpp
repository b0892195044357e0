#pragma once

#include <array>

#include "kernels/backends/cuda/chunk.hpp"
#include "kernels/backends/cuda/resources.hpp"
#include "kernels/common/arena.hpp"
#include "kernels/common/evaluator.hpp"

namespace fabevo::cuda {

/// What the pipeline must know of a kernel.
class Kernel {
 public:
  /// What a launch needs of the device.
  struct LaunchRequirements {
    std::size_t workspace_bytes;  ///< Device memory per block.
    u32 resident_blocks;          ///< How many blocks the GPU runs at once.
    u32 individuals_per_block;    ///< How many a block works on at once.
  };

  /// What team_kernel needs for tasks with this State. `workspace_bytes` is for one team, or for a
  /// warp if each thread is a team.
  template <class State>
  static LaunchRequirements requirements_of_teams(u32 teams_per_block, std::size_t workspace_bytes,
                                                  u32 resident_blocks) {
    const std::size_t saved =
        round_up(teams_per_block * sizeof(SavedTask<State>), std::size_t{Arena::kAlignment});
    const u32 workspaces = divide_up(teams_per_block, kWarpSize);
    return {saved + (workspaces * workspace_bytes), resident_blocks, teams_per_block};
  }

  virtual ~Kernel() = default;
  [[nodiscard]] virtual LaunchRequirements requirements() const = 0;
  virtual void launch(const Chunk& chunk, u32 blocks, cudaStream_t stream) const = 0;
};

/// The kernels of one batch call, in order. Any may be null. An individual takes the genome that
/// `search` leaves, unless its score from `score_before` was better.
struct Passes {
  const Kernel* score_before = nullptr;
  const Kernel* search = nullptr;
  const Kernel* score_after = nullptr;  ///< Null if `search` writes scores itself.
};

/// Double buffering: moves a population through kernels in chunks that fit the device. Two streams
/// take the chunks in turn, so that one stream's copies overlap the other's kernel.
class Pipeline {
 public:
  /// Make this after uploading the problem: it shares out the memory that is free now.
  Pipeline();

  void run(const Passes& passes, Population& population, const LocalSearchParams& params,
           const StopToken& stop);

  void set_limits(const LaunchLimits& limits) { limits_ = limits; }

  /// How many individuals the GPU works on at once in this kernel, within its memory.
  [[nodiscard]] u32 width(const Kernel& kernel) const;

 private:
  /// A stream with its buffers, and the chunk that it is working on.
  struct StreamSlot {
    PinnedBuffer<Word> staged_genomes;
    PinnedBuffer<Score> staged_scores;
    PinnedBuffer<u32> unfinished;
    DeviceBuffer<Word> genomes;
    DeviceBuffer<Score> scores;  // The scores before the search, and then those after it.
    DeviceBuffer<std::byte> workspace;
    Stream stream;
    Chunk chunk{};  // Its count is zero when the stream is idle.
    const Kernel* Passes::* pass = nullptr;
  };

  [[nodiscard]] u32 chunk_size(const Population& population) const;
  [[nodiscard]] u32 blocks_for(const Kernel& kernel, u32 individuals) const;
  void submit(StreamSlot& slot, const Passes& passes, const Population& population);
  void launch(StreamSlot& slot, const Passes& passes, LaunchMode mode);
  /// Launches what follows a launch that has ended. Returns false if nothing does.
  bool proceed(StreamSlot& slot, const Passes& passes, const StopToken& stop);
  static void collect(StreamSlot& slot, const Passes& passes, Population& population);

  // The memory that a stream may take for individuals, and again for workspace.
  std::size_t budget_bytes_;
  LaunchLimits limits_;
  std::array<StreamSlot, 2> slots_;
};

}  // namespace fabevo::cuda
