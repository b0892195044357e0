// The kinds of team on a GPU, and a thread as one: common/team.hpp says what each call does.
#pragma once

#include "kernels/common/team.hpp"
#include "kernels/common/team_sizes.hpp"

namespace fabevo::cuda {

inline constexpr u32 kWholeWarp = ~u32{0};

/// Which threads make up a team. Each team also gives the launch bounds of its kernels.
enum class TeamScope : std::uint8_t { kThread, kWarp, kBlock };

/// One thread as a team, for work that is sequential. Its workspace comes from an
/// InterleavedArena, so that the threads of a warp coalesce their accesses.
class ThreadTeam {
 public:
  static constexpr TeamScope kScope = TeamScope::kThread;
  static constexpr u32 kMaxThreads = kThreadTeamsPerBlock;
  static constexpr u32 kMinResidentBlocks = 4;

  template <class Body>
  __device__ __forceinline__ static void for_each(u32 count, Body body) {
#pragma unroll 1
    for (u32 i = 0; i < count; ++i) body(i);
  }

  template <class Body>
  __device__ __forceinline__ static void single(Body body) {
    body();
  }

  __device__ static void sync() {}
  __device__ static bool any(bool condition) { return condition; }
};

}  // namespace fabevo::cuda
