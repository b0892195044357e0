// How many threads of a GPU share one individual. The kernels are launched by these numbers, and
// every back end counts its warps by them.
#pragma once

#include <algorithm>

#include "kernels/common/arena.hpp"
#include "kernels/common/genome.hpp"

namespace fabevo {

/// The threads for each individual in the kernels of one problem, which gives them by a function
/// `team_sizes(const Data&)`.
struct TeamSizes {
  u32 score;
  u32 search;
  u32 repair = search;  ///< In a search of no trials.
};

inline constexpr u32 kMaxBlockThreads = 256;

/// The size of a block whose threads are each a team.
inline constexpr u32 kThreadTeamsPerBlock = 128;

/// With smaller blocks, the limit on resident blocks would hold occupancy under 50%.
inline constexpr u32 kMinBlockThreads = 64;

/// The shared memory that a block may take for each of its threads. The scarcest is Turing's 64
/// KiB. At 50% occupancy its 512 threads have 128 bytes each, less 20 for what a block keeps for
/// itself.
inline constexpr std::size_t kSharedPerBlockThread = 108;

/// A task's workspace on a GPU. A block goes back to its genome many times, so it works on a copy
/// here.
template <class Workspace, bool kHasGenome>
struct TeamWorkspace {
  static constexpr bool kCopiesGenome = kHasGenome;

  template <class Data, class ArenaType>
  FABEVO_HD TeamWorkspace(const Data& data, ArenaType& arena) : work(data, arena) {
    if constexpr (kCopiesGenome) genome = arena.template take<Word>(data.genome_words());
  }

  Workspace work;
  Word* genome = nullptr;
};

/// The shared memory of a block whose workspace has this size: none if it does not fit.
constexpr std::size_t shared_bytes_of_block(std::size_t workspace_bytes) {
  return workspace_bytes <= kSharedPerBlockThread * kMaxBlockThreads ? workspace_bytes : 0;
}

/// The size of a team that is a block: the threads that its loops can keep busy, or more if it
/// takes more to earn the shared memory for its workspace.
template <class Workspace, class Data>
u32 block_size(const Data& data, u32 useful_threads) {
  const std::size_t shared =
      shared_bytes_of_block(workspace_bytes<TeamWorkspace<Workspace, true>>(data));
  const auto to_earn_shared = static_cast<u32>(divide_up(shared, kSharedPerBlockThread));
  return std::clamp(round_up(std::max(useful_threads, to_earn_shared), kWarpSize), kMinBlockThreads,
                    kMaxBlockThreads);
}

}  // namespace fabevo
