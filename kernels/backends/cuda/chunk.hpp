// What the host and a kernel that runs tasks both know of a launch.
#pragma once

#include "kernels/common/improvement.hpp"
#include "kernels/common/launch_limits.hpp"

namespace fabevo::cuda {

/// What a launch does with the work that an earlier launch left unfinished.
enum class LaunchMode : std::uint8_t {
  kStart,   ///< No work was left: this is the first launch.
  kResume,  ///< Continues the work.
  kWrapUp,  ///< Ends each task in progress with its best result so far, and starts no other.
};

/// Consecutive individuals in device memory: the argument of a kernel.
struct Chunk {
  Word* genomes;
  Score* scores;  ///< Score::unscored() until the kernel writes them.
  u32 genome_words;
  u32 count;
  u32 first;  ///< The index of the first in the population.
  LocalSearchParams params;
  LaunchMode mode;
  LaunchLimits limits;
  std::byte* workspace;      ///< Kept from one launch to the next.
  volatile u32* unfinished;  ///< The kernel sets this if it needs another launch.
};

/// Where a team stood when its last launch ended.
template <class State>
struct SavedTask {
  u32 individual;
  u32 started;  ///< If not zero, `state` and the team's workspace hold a task in progress.
  State state;
};

}  // namespace fabevo::cuda
