#include "kernels/backends/cuda/pipeline.hpp"

#include <algorithm>
#include <thread>

#include "kernels/backends/cuda/device_wide.hpp"

namespace fabevo::cuda {
namespace {

// Chunks of this size saturate the bus, and hold thousands of even the largest genomes. Larger
// ones would only pin more memory.
constexpr std::size_t kMaxChunkBytes = std::size_t{256} << 20;

// Free memory is split in two shares for each stream, and one for the driver and other programs.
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

Pipeline::Pipeline() : budget_bytes_(free_device_bytes() / kMemoryShares) {
  for (StreamSlot& slot : slots_)
    slot.chunk.unfinished = device_address(slot.unfinished.reserve(1));
}

void Pipeline::run(const Passes& passes, Population& population, const LocalSearchParams& params,
                   const StopToken& stop) {
  for (StreamSlot& slot : slots_) {
    if (slot.chunk.count != 0) slot.stream.wait();  // Left over from a call that threw.
    slot.chunk.count = 0;
    slot.chunk.params = params;
    slot.chunk.limits = limits_;
  }
  const u32 size = chunk_size(population);
  const auto is_busy = [](const StreamSlot& slot) { return slot.chunk.count != 0; };
  u32 next = 0;
  do {
    for (StreamSlot& slot : slots_) {
      if (is_busy(slot) && slot.stream.idle() && !proceed(slot, passes, stop))
        collect(slot, passes, population);
      if (is_busy(slot) || next == population.size() || stop.requested()) continue;
      slot.chunk.first = next;
      slot.chunk.count = std::min(size, population.size() - next);
      next += slot.chunk.count;
      submit(slot, passes, population);
    }
    std::this_thread::yield();
  } while (std::ranges::any_of(slots_, is_busy));
  for (; next < population.size(); ++next) population.score(next) = Score::unscored();
}

u32 Pipeline::width(const Kernel& kernel) const {
  const Kernel::LaunchRequirements needs = kernel.requirements();
  const std::size_t fitting = slots_.size() * blocks_for(kernel, kNone);
  return static_cast<u32>(std::min<std::size_t>(needs.resident_blocks, fitting)) *
         needs.individuals_per_block;
}

u32 Pipeline::chunk_size(const Population& population) const {
  const std::size_t bytes = (population.genome_words() * sizeof(Word)) + (2 * sizeof(Score));
  const std::size_t fitting = std::min(budget_bytes_, kMaxChunkBytes) / bytes;
  const auto half = divide_up<std::size_t>(population.size(), slots_.size());
  return static_cast<u32>(std::max<std::size_t>(std::min(half, fitting), 1));
}

u32 Pipeline::blocks_for(const Kernel& kernel, u32 individuals) const {
  const Kernel::LaunchRequirements needs = kernel.requirements();
  const auto wanted =
      std::min<std::size_t>({divide_up<std::size_t>(individuals, needs.individuals_per_block),
                             needs.resident_blocks, limits_.max_blocks});
  return static_cast<u32>(
      std::clamp<std::size_t>(budget_bytes_ / needs.workspace_bytes, 1, wanted));
}

void Pipeline::submit(StreamSlot& slot, const Passes& passes, const Population& population) {
  Chunk& chunk = slot.chunk;
  std::size_t workspace_bytes = 0;
  for (const Pass pass : kPassOrder) {
    if (const Kernel* kernel = passes.*pass) {
      workspace_bytes = std::max(workspace_bytes, blocks_for(*kernel, chunk.count) *
                                                      kernel->requirements().workspace_bytes);
    }
  }
  const std::size_t words = std::size_t{chunk.count} * population.genome_words();
  chunk.genome_words = population.genome_words();
  chunk.workspace = slot.workspace.reserve(workspace_bytes);
  chunk.genomes = slot.genomes.reserve(words);
  slot.scores.reserve(std::size_t{2} * chunk.count);
  slot.staged_scores.reserve(std::size_t{2} * chunk.count);

  Word* staged = slot.staged_genomes.reserve(words);
  std::copy_n(population.genome(chunk.first).data(), words, staged);
  slot.stream.upload(chunk.genomes, staged, words);
  mark_unscored(slot.scores.data(), 2 * chunk.count, slot.stream.get());
  slot.pass = next_pass(passes, nullptr);
  launch(slot, passes, LaunchMode::kStart);
}

void Pipeline::launch(StreamSlot& slot, const Passes& passes, LaunchMode mode) {
  Chunk& chunk = slot.chunk;
  const Kernel& kernel = *(passes.*slot.pass);
  const std::size_t offset = slot.pass == &Passes::score_before ? 0 : chunk.count;
  chunk.scores = slot.scores.data() + offset;
  chunk.mode = mode;
  *slot.unfinished.data() = 0;
  kernel.launch(chunk, blocks_for(kernel, chunk.count), slot.stream.get());
  check(cudaGetLastError(), "launching a kernel");

  // Results are fetched after every launch that might be the last, which saves a round trip.
  if (slot.pass == &Passes::search && passes.score_after != nullptr) return;
  slot.stream.download(slot.staged_scores.data() + offset, chunk.scores, chunk.count);
  if (slot.pass == &Passes::score_before) return;
  slot.stream.download(slot.staged_genomes.data(), chunk.genomes,
                       std::size_t{chunk.count} * chunk.genome_words);
}

bool Pipeline::proceed(StreamSlot& slot, const Passes& passes, const StopToken& stop) {
  const bool unfinished = *slot.unfinished.data() != 0 && slot.chunk.mode != LaunchMode::kWrapUp;
  const bool stopping = stop.requested();
  if (stopping && slot.pass == &Passes::score_before) return false;
  if (unfinished) {
    // The last scoring runs to its end, since without it what the search found would be lost.
    const bool wraps_up = stopping && slot.pass == &Passes::search;
    launch(slot, passes, wraps_up ? LaunchMode::kWrapUp : LaunchMode::kResume);
    return true;
  }
  const Pass next = next_pass(passes, slot.pass);
  if (next == nullptr) return false;
  slot.pass = next;
  launch(slot, passes, LaunchMode::kStart);
  return true;
}

void Pipeline::collect(StreamSlot& slot, const Passes& passes, Population& population) {
  const Chunk& chunk = slot.chunk;
  const Score* before = slot.staged_scores.data();
  const Score* after = before + chunk.count;
  const bool searched = slot.pass != &Passes::score_before;
  for (u32 i = 0; i < chunk.count; ++i) {
    if (!searched || (passes.score_before != nullptr && before[i] < after[i])) {
      population.score(chunk.first + i) = before[i];
    } else {
      const Word* genome = slot.staged_genomes.data() + (std::size_t{i} * chunk.genome_words);
      population.assign(chunk.first + i, {genome, chunk.genome_words}, after[i]);
    }
  }
  slot.chunk.count = 0;
}

}  // namespace fabevo::cuda
