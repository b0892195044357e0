#include "kernels/cuda/pipeline.hpp"

#include <algorithm>
#include <atomic>
#include <thread>

#include "kernels/cuda/device_wide.hpp"

namespace fabevo::cuda {
namespace {

// Chunks of this size saturate the bus; larger ones would only pin more memory.
constexpr std::size_t kMaxChunkBytes = std::size_t{16} << 20;

// Two shares for each lane, and one left for the driver and for other programs.
constexpr std::size_t kMemoryShares = 5;

std::size_t free_device_bytes() {
  std::size_t free = 0;
  std::size_t total = 0;
  check(cudaMemGetInfo(&free, &total), "measuring device memory");
  return free;
}

const u32* device_address(u32* pinned) {
  void* address = nullptr;
  check(cudaHostGetDevicePointer(&address, pinned, 0), "mapping the stop flag");
  return static_cast<const u32*>(address);
}

}  // namespace

Pipeline::Pipeline()
    : share_bytes_(free_device_bytes() / kMemoryShares),
      device_stop_flag_(device_address(stop_flag_.reserve(1))) {}

void Pipeline::run(const Kernel& kernel, Population& population, const Stop& stop) {
  for (Lane& lane : lanes_) {
    if (lane.count != 0) lane.stream.wait();  // Left over from a call that threw.
    lane.count = 0;
  }
  signal_stop(stop.requested());
  const u32 size = chunk_size(population);
  for (u32 first = 0, turn = 0; first < population.size(); first += size, ++turn) {
    Lane& lane = lanes_[turn % lanes_.size()];
    collect(lane, kernel, population, stop);
    lane.first = first;
    lane.count = lesser(size, population.size() - first);
    submit(lane, kernel, population);
  }
  for (Lane& lane : lanes_) collect(lane, kernel, population, stop);
}

u32 Pipeline::chunk_size(const Population& population) const {
  const std::size_t bytes = (population.genome_words() * sizeof(Word)) + sizeof(Score);
  const std::size_t fitting = lesser(share_bytes_, kMaxChunkBytes) / bytes;
  const auto half = divide_up<std::size_t>(population.size(), lanes_.size());
  return static_cast<u32>(greater<std::size_t>(lesser(half, fitting), 1));
}

void Pipeline::submit(Lane& lane, const Kernel& kernel, const Population& population) {
  const Kernel::Needs needs = kernel.needs();
  const std::size_t words = std::size_t{lane.count} * population.genome_words();
  std::size_t blocks = lesser(lane.count, needs.resident_blocks);
  std::byte* workspace = nullptr;
  if (needs.workspace_bytes != 0) {
    blocks = std::clamp<std::size_t>(share_bytes_ / needs.workspace_bytes, 1, blocks);
    workspace = lane.workspace.reserve(blocks * needs.workspace_bytes);
  }
  const Chunk chunk{.genomes = lane.genomes.reserve(words),
                    .scores = lane.scores.reserve(lane.count),
                    .genome_words = population.genome_words(),
                    .count = lane.count,
                    .first = lane.first,
                    .workspace = workspace,
                    .stop = device_stop_flag_};
  Word* staged = lane.staged_genomes.reserve(words);
  Score* staged_scores = lane.staged_scores.reserve(lane.count);

  std::copy_n(population.genome(lane.first).data(), words, staged);
  lane.stream.upload(chunk.genomes, staged, words);
  mark_unscored(chunk.scores, lane.count, lane.stream.get());
  kernel.launch(chunk, static_cast<u32>(blocks), lane.stream.get());
  check(cudaGetLastError(), "launching a kernel");
  lane.stream.download(staged_scores, chunk.scores, lane.count);
  if (needs.changes_genomes) lane.stream.download(staged, chunk.genomes, words);
}

void Pipeline::collect(Lane& lane, const Kernel& kernel, Population& population, const Stop& stop) {
  if (lane.count == 0) return;
  while (!lane.stream.idle()) {
    if (stop.requested()) signal_stop(true);
    std::this_thread::yield();
  }
  std::copy_n(lane.staged_scores.data(), lane.count, &population.score(lane.first));
  if (kernel.needs().changes_genomes) {
    std::copy_n(lane.staged_genomes.data(), std::size_t{lane.count} * population.genome_words(),
                population.genome(lane.first).data());
  }
  lane.count = 0;
}

void Pipeline::signal_stop(bool stop) {
  std::atomic_ref(*stop_flag_.data()).store(stop ? 1 : 0, std::memory_order_relaxed);
}

}  // namespace fabevo::cuda
