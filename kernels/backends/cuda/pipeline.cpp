#include "kernels/backends/cuda/pipeline.hpp"

#include <algorithm>
#include <thread>

#include "kernels/backends/cuda/device_wide.hpp"

namespace fabevo::cuda {
namespace {

// Chunks of this size saturate the bus, and hold thousands of even the largest genomes. Larger
// ones would only pin more memory.
constexpr std::size_t kMaxChunkBytes = std::size_t{256} << 20;

// Two shares for each lane, and one left for the driver and for other programs.
constexpr std::size_t kMemoryShares = 5;

constexpr std::array kPassOrder{&Passes::score_before, &Passes::search, &Passes::score_after};

using Pass = const Kernel* Passes::*;

/// The first pass after `previous` that has a kernel, or null. A null `previous` is before all.
Pass next_pass(const Passes& passes, Pass previous) {
  bool passed = previous == nullptr;
  for (const Pass pass : kPassOrder) {
    if (passed && passes.*pass != nullptr) return pass;
    passed = passed || pass == previous;
  }
  return nullptr;
}

std::size_t free_device_bytes() {
  std::size_t free = 0;
  std::size_t total = 0;
  check(cudaMemGetInfo(&free, &total), "measuring device memory");
  return free;
}

u32* device_address(u32* pinned) {
  void* address = nullptr;
  check(cudaHostGetDevicePointer(&address, pinned, 0), "mapping a flag");
  return static_cast<u32*>(address);
}

}  // namespace

Pipeline::Pipeline() : share_bytes_(free_device_bytes() / kMemoryShares) {
  for (Lane& lane : lanes_) lane.chunk.unfinished = device_address(lane.unfinished.reserve(1));
}

void Pipeline::run(const Passes& passes, Population& population, const Improvement& how,
                   const Stop& stop) {
  for (Lane& lane : lanes_) {
    if (lane.chunk.count != 0) lane.stream.wait();  // Left over from a call that threw.
    lane.chunk.count = 0;
    lane.chunk.how = how;
  }
  const u32 size = chunk_size(population);
  const auto is_busy = [](const Lane& lane) { return lane.chunk.count != 0; };
  u32 next = 0;
  do {
    for (Lane& lane : lanes_) {
      if (is_busy(lane) && lane.stream.idle() && !proceed(lane, passes, stop))
        collect(lane, passes, population);
      if (is_busy(lane) || next == population.size() || stop.requested()) continue;
      lane.chunk.first = next;
      lane.chunk.count = lesser(size, population.size() - next);
      next += lane.chunk.count;
      submit(lane, passes, population);
    }
    std::this_thread::yield();
  } while (std::ranges::any_of(lanes_, is_busy));
  for (; next < population.size(); ++next) population.score(next) = Score::unscored();
}

u32 Pipeline::width(const Kernel& kernel) const {
  const Kernel::Needs needs = kernel.needs();
  const std::size_t fitting = lanes_.size() * blocks_for(kernel, kNone);
  return static_cast<u32>(lesser<std::size_t>(needs.resident_blocks, fitting)) *
         needs.individuals_per_block;
}

u32 Pipeline::chunk_size(const Population& population) const {
  const std::size_t bytes = (population.genome_words() * sizeof(Word)) + (2 * sizeof(Score));
  const std::size_t fitting = lesser(share_bytes_, kMaxChunkBytes) / bytes;
  const auto half = divide_up<std::size_t>(population.size(), lanes_.size());
  return static_cast<u32>(greater<std::size_t>(lesser(half, fitting), 1));
}

u32 Pipeline::blocks_for(const Kernel& kernel, u32 individuals) const {
  const Kernel::Needs needs = kernel.needs();
  const std::size_t wanted = lesser<std::size_t>(
      divide_up<std::size_t>(individuals, needs.individuals_per_block), needs.resident_blocks);
  return static_cast<u32>(std::clamp<std::size_t>(share_bytes_ / needs.workspace_bytes, 1, wanted));
}

void Pipeline::submit(Lane& lane, const Passes& passes, const Population& population) {
  Chunk& chunk = lane.chunk;
  std::size_t workspace_bytes = 0;
  for (const Pass pass : kPassOrder) {
    if (const Kernel* kernel = passes.*pass) {
      workspace_bytes = greater(workspace_bytes,
                                blocks_for(*kernel, chunk.count) * kernel->needs().workspace_bytes);
    }
  }
  const std::size_t words = std::size_t{chunk.count} * population.genome_words();
  chunk.genome_words = population.genome_words();
  chunk.workspace = lane.workspace.reserve(workspace_bytes);
  chunk.genomes = lane.genomes.reserve(words);
  lane.scores.reserve(std::size_t{2} * chunk.count);
  lane.staged_scores.reserve(std::size_t{2} * chunk.count);

  Word* staged = lane.staged_genomes.reserve(words);
  std::copy_n(population.genome(chunk.first).data(), words, staged);
  lane.stream.upload(chunk.genomes, staged, words);
  mark_unscored(lane.scores.data(), 2 * chunk.count, lane.stream.get());
  lane.pass = next_pass(passes, nullptr);
  launch(lane, passes, LaunchMode::kStart);
}

void Pipeline::launch(Lane& lane, const Passes& passes, LaunchMode mode) {
  Chunk& chunk = lane.chunk;
  const Kernel& kernel = *(passes.*lane.pass);
  const std::size_t offset = lane.pass == &Passes::score_before ? 0 : chunk.count;
  chunk.scores = lane.scores.data() + offset;
  chunk.mode = mode;
  *lane.unfinished.data() = 0;
  kernel.launch(chunk, blocks_for(kernel, chunk.count), lane.stream.get());
  check(cudaGetLastError(), "launching a kernel");

  // Results are fetched after every launch that might be the last, which saves a round trip.
  if (lane.pass == &Passes::search && passes.score_after != nullptr) return;
  lane.stream.download(lane.staged_scores.data() + offset, chunk.scores, chunk.count);
  if (lane.pass == &Passes::score_before) return;
  lane.stream.download(lane.staged_genomes.data(), chunk.genomes,
                       std::size_t{chunk.count} * chunk.genome_words);
}

bool Pipeline::proceed(Lane& lane, const Passes& passes, const Stop& stop) {
  const bool unfinished = *lane.unfinished.data() != 0 && lane.chunk.mode != LaunchMode::kWrapUp;
  const bool stopping = stop.requested();
  if (stopping && lane.pass == &Passes::score_before) return false;
  if (unfinished) {
    // The last scoring runs to its end, since without it what the search found would be lost.
    const bool wraps_up = stopping && lane.pass == &Passes::search;
    launch(lane, passes, wraps_up ? LaunchMode::kWrapUp : LaunchMode::kResume);
    return true;
  }
  const Pass next = next_pass(passes, lane.pass);
  if (next == nullptr) return false;
  lane.pass = next;
  launch(lane, passes, LaunchMode::kStart);
  return true;
}

void Pipeline::collect(Lane& lane, const Passes& passes, Population& population) {
  const Chunk& chunk = lane.chunk;
  const Score* before = lane.staged_scores.data();
  const Score* after = before + chunk.count;
  const bool searched = lane.pass != &Passes::score_before;
  for (u32 i = 0; i < chunk.count; ++i) {
    if (!searched || (passes.score_before != nullptr && before[i] < after[i])) {
      population.score(chunk.first + i) = before[i];
    } else {
      const Word* genome = lane.staged_genomes.data() + (std::size_t{i} * chunk.genome_words);
      population.assign(chunk.first + i, {genome, chunk.genome_words}, after[i]);
    }
  }
  lane.chunk.count = 0;
}

}  // namespace fabevo::cuda
