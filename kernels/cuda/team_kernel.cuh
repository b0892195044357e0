// The kernel that gives each individual to a block. What the block does with it is a Job:
//
//     using Workspace = ...;                  // Made from (data, Arena&).
//     static constexpr bool kChangesGenome;
//     Data data;
//     __device__ Score operator()(BlockTeam&, const Workspace&, Word* genome, u32 individual)
//     const;
#pragma once

#include <algorithm>

#include "kernels/common/arena.hpp"
#include "kernels/common/improvement.hpp"
#include "kernels/cuda/block_team.cuh"
#include "kernels/cuda/pipeline.hpp"

namespace fabevo::cuda {

/// A job's workspace, and room for the genome, which is read and written in one coalesced pass.
template <class Job>
struct Bench {
  FABEVO_HD Bench(const Job& job, Arena& arena)
      : genome(arena.take<Word>(job.data.genome_words())), work(job.data, arena) {}

  Word* genome;
  typename Job::Workspace work;
};

template <class Job>
__global__ void __launch_bounds__(BlockTeam::kMaxThreads, 2)
    team_kernel(const __grid_constant__ Job job, const Chunk chunk, std::size_t bench_bytes) {
  extern __shared__ __align__(Arena::kAlignment) std::byte shared_bench[];
  __shared__ BlockTeam::Storage storage;
  BlockTeam team(storage, chunk.stop);
  Arena arena(chunk.workspace ? chunk.workspace + (blockIdx.x * bench_bytes) : shared_bench);
  const Bench<Job> bench(job, arena);

  for (u32 i = blockIdx.x; i < chunk.count; i += gridDim.x) {
    // The flag is a trip over the bus away, which only a search is long enough to be worth.
    if (Job::kChangesGenome && team.stopping()) return;
    Word* genome = chunk.genomes + (std::size_t{i} * chunk.genome_words);
    team.for_each(chunk.genome_words, [&](u32 word) { bench.genome[word] = genome[word]; });
    team.sync();
    const Score score = job(team, bench.work, bench.genome, chunk.first + i);
    team.single([&] { chunk.scores[i] = score; });
    if constexpr (Job::kChangesGenome) {
      team.for_each(chunk.genome_words, [&](u32 word) { genome[word] = bench.genome[word]; });
    }
  }
}

/// How many blocks of a kernel the GPU runs at once.
template <class Function>
u32 resident_blocks(Function kernel, u32 threads, std::size_t shared_bytes,
                    const CurrentDevice& device) {
  int blocks = 0;
  check(cudaOccupancyMaxActiveBlocksPerMultiprocessor(&blocks, kernel, static_cast<int>(threads),
                                                      shared_bytes),
        "sizing a kernel");
  return greater(blocks, 1) * device.attribute(cudaDevAttrMultiProcessorCount);
}

template <class Job>
class TeamKernel final : public Kernel {
 public:
  /// `width` is how many threads the job's loops can keep busy.
  TeamKernel(const Job& job, u32 width, const CurrentDevice& device)
      : job_(job), bench_bytes_(workspace_bytes<Bench<Job>>(job)) {
    const bool in_shared = bench_bytes_ <= kSharedPerThread * BlockTeam::kMaxThreads;
    shared_bytes_ = in_shared ? bench_bytes_ : 0;
    const auto to_earn_shared = static_cast<u32>(divide_up(shared_bytes_, kSharedPerThread));
    threads_ = std::clamp(round_up(greater(width, to_earn_shared), kWarpSize), kMinThreads,
                          u32{BlockTeam::kMaxThreads});
    resident_blocks_ = resident_blocks(team_kernel<Job>, threads_, shared_bytes_, device);
  }

  [[nodiscard]] Job& job() { return job_; }

  [[nodiscard]] Needs needs() const override {
    return {bench_bytes_ - shared_bytes_, resident_blocks_, Job::kChangesGenome};
  }

  void launch(const Chunk& chunk, u32 blocks, cudaStream_t stream) const override {
    team_kernel<Job><<<blocks, threads_, shared_bytes_, stream>>>(job_, chunk, bench_bytes_);
  }

 private:
  // Within these two, neither shared memory nor the count of blocks holds occupancy under 50% on
  // any architecture that we build for.
  static constexpr std::size_t kSharedPerThread = 108;
  static constexpr u32 kMinThreads = 64;

  Job job_;
  std::size_t bench_bytes_;
  std::size_t shared_bytes_;
  u32 threads_;
  u32 resident_blocks_;
};

/// The job of calling a problem's `evaluate`.
template <class Data, class Work>
struct EvaluateJob {
  using Workspace = Work;
  static constexpr bool kChangesGenome = false;

  Data data;

  __device__ __forceinline__ Score operator()(BlockTeam& team, const Workspace& work,
                                              const Word* genome, u32 /*individual*/) const {
    return evaluate(team, data, work, genome);
  }
};

/// The job of calling a problem's `improve`. `Team` is BlockTeam, or adds loops to it.
template <class Data, class SearchWorkspace, class Team = BlockTeam>
struct ImproveJob {
  using Workspace = SearchWorkspace;
  static constexpr bool kChangesGenome = true;

  Data data;
  Improvement how;

  __device__ __forceinline__ Score operator()(BlockTeam& block, const Workspace& work, Word* genome,
                                              u32 individual) const {
    Random random = how.random_for(individual);
    if constexpr (std::is_same_v<Team, BlockTeam>) {
      return improve(block, data, work, genome, random, how.trials);
    } else {
      Team team(block, data);
      return improve(team, data, work, genome, random, how.trials);
    }
  }
};

}  // namespace fabevo::cuda
