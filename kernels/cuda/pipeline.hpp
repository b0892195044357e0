#pragma once

#include <array>

#include "kernels/common/population.hpp"
#include "kernels/common/stop.hpp"
#include "kernels/cuda/resources.hpp"

namespace fabevo::cuda {

/// A run of individuals in device memory: the argument of a kernel.
struct Chunk {
  Word* genomes;
  Score* scores;  ///< Score::unscored() until the kernel writes them.
  u32 genome_words;
  u32 count;
  u32 first;                 ///< The place of the first in the population.
  std::byte* workspace;      ///< Kernel::workspace_bytes for each block, or null if that is zero.
  const volatile u32* stop;  ///< Not zero once the kernel should end early.
};

/// What the pipeline must know of a kernel.
class Kernel {
 public:
  struct Needs {
    std::size_t workspace_bytes;  ///< Device memory per block.
    u32 resident_blocks;          ///< How many blocks the GPU runs at once.
    bool changes_genomes;
  };

  virtual ~Kernel() = default;
  [[nodiscard]] virtual Needs needs() const = 0;
  virtual void launch(const Chunk& chunk, u32 blocks, cudaStream_t stream) const = 0;
};

/// Moves a population through a kernel in chunks that fit the device. Two lanes take the chunks in
/// turn, so that one lane's copies overlap the other's kernel.
class Pipeline {
 public:
  /// Make this after uploading the problem: it shares out the memory that is free now.
  Pipeline();

  void run(const Kernel& kernel, Population& population, const Stop& stop);

 private:
  struct Lane {
    PinnedBuffer<Word> staged_genomes;
    PinnedBuffer<Score> staged_scores;
    DeviceBuffer<Word> genomes;
    DeviceBuffer<Score> scores;
    DeviceBuffer<std::byte> workspace;
    Stream stream;
    u32 first = 0;
    u32 count = 0;  // Zero when idle.
  };

  [[nodiscard]] u32 chunk_size(const Population& population) const;
  void submit(Lane& lane, const Kernel& kernel, const Population& population);
  void collect(Lane& lane, const Kernel& kernel, Population& population, const Stop& stop);
  void signal_stop(bool stop);

  std::size_t share_bytes_;  // What a lane may take for individuals, and again for workspace.
  PinnedBuffer<u32> stop_flag_;
  const u32* device_stop_flag_;
  std::array<Lane, 2> lanes_;
};

}  // namespace fabevo::cuda
