// The kernel that runs a task (common/task.hpp) for each individual of a chunk.
//
// The grid holds as many teams as the GPU runs at once, and each takes individuals in turn. After a
// time slice every team saves its task and the launch ends, so that no launch can trip a display's
// watchdog, and the host can end the work early. The next launch resumes the tasks.
#pragma once

#include <type_traits>

#include "kernels/backends/cuda/chunk.hpp"
#include "kernels/backends/cuda/teams.cuh"
#include "kernels/common/arena.hpp"
#include "kernels/common/task.hpp"
#include "kernels/common/team_sizes.hpp"

#ifdef __CUDA_ARCH__
#define FABEVO_MARK_BRANCH(name) \
  asm volatile("{ .reg .b32 unused; fabevo_" name ": mov.b32 unused, 0; }")
#else
/// FABEVO_MARK for a branch that may hold nothing else. Its label has an instruction of its own,
/// which ptxas removes.
#define FABEVO_MARK_BRANCH(name) static_cast<void>(0)
#endif

namespace fabevo::cuda {

/// The clock of this thread's multiprocessor.
FABEVO_DEVICE long long cycles() {
#ifdef __CUDA_ARCH__
  return clock64();
#else
  return 0;
#endif
}

/// Whether a task only scores its genome, or changes it too.
enum class GenomeAccess : std::uint8_t { kRead, kWrite };

template <class Task>
inline constexpr TeamScope kScopeOf = Task::Team::kScope;

/// The arena of a task: threads that are teams of their own interleave their arrays.
template <class Task>
using ArenaOf = std::conditional_t<kScopeOf<Task> == TeamScope::kThread, InterleavedArena, Arena>;

template <class Task>
using WorkspaceOf = TeamWorkspace<typename Task::Workspace, kScopeOf<Task> == TeamScope::kBlock>;

/// One team's part in one launch.
template <class Task, GenomeAccess kAccess, bool kInShared>
class TeamRunner {
 public:
  using Data = typename Task::Data;
  using Team = typename Task::Team;
  using Saved = SavedTask<typename Task::State>;

  /// `bytes` is the size of a workspace, or of a warp's 32 if a team is one thread.
  FABEVO_DEVICE TeamRunner(const Data& data, const Chunk& chunk, std::size_t bytes)
      : data_(data),
        chunk_(chunk),
        bytes_(bytes),
        deadline_(cycles() + chunk.limits.cycles_per_slice) {}

  FABEVO_DEVICE void run() {
    Team team = make_team();
    ArenaOf<Task> arena = make_arena();
    const WorkspaceOf<Task> workspace(data_, arena);
    const bool resumes = chunk_.mode != LaunchMode::kStart;
    const bool wraps_up = chunk_.mode == LaunchMode::kWrapUp;
    u32 i = resumes ? saved_task().individual : index();
    bool started = resumes && saved_task().started != 0;
    if (kInShared && i < chunk_.count) load_shared(team, started);

    for (u32 work = 0; i < chunk_.count; i += teams(), started = false) {
      if (!started && wraps_up) return;
      Word* stored = chunk_.genomes + (std::size_t{i} * chunk_.genome_words);
      Word* genome = workspace.kCopiesGenome ? workspace.genome : stored;
      Task task(team, data_, workspace.work, genome);
      if (started) {
        FABEVO_MARK_BRANCH("resume");
        task.state() = saved_task().state;
      } else {
        copy_if<WorkspaceOf<Task>::kCopiesGenome>(team, genome, stored);
        task.start(chunk_.params.random_for(chunk_.first + i), chunk_.params.trials);
      }
      while (!wraps_up && !task.done()) {
        FABEVO_MARK("step");
        work += task.step();
        if (work < chunk_.limits.work_per_clock_check) continue;
        if (team.any(cycles() > deadline_)) return pause(team, i, task.state());
        work = 0;
      }
      if (i >= teams()) FABEVO_MARK_BRANCH("reuse");
      finish(team, task, i);
      copy_if<WorkspaceOf<Task>::kCopiesGenome && kAccess == GenomeAccess::kWrite>(team, stored,
                                                                                   genome);
      if (i + teams() < chunk_.count && team.any(cycles() > deadline_)) {
        i += teams();
        break;
      }
    }
    team.single([&] {
      saved_task().individual = i;
      saved_task().started = 0;
      if (i < chunk_.count) *chunk_.unfinished = 1;
    });
  }

 private:
  template <bool kCopies>
  FABEVO_DEVICE void copy_if(Team& team, Word* to, const Word* from) const {
    if constexpr (kCopies) copy(team, to, from, chunk_.genome_words);
  }

  // A warp or a block is a whole block of the grid.
  static constexpr bool kIsThread = kScopeOf<Task> == TeamScope::kThread;
  FABEVO_DEVICE static u32 teams() { return kIsThread ? gridDim.x * blockDim.x : gridDim.x; }
  FABEVO_DEVICE static u32 index() {
    return kIsThread ? (blockIdx.x * blockDim.x) + threadIdx.x : blockIdx.x;
  }

  // Device memory holds every team's SavedTask, and then every workspace.
  [[nodiscard]] FABEVO_DEVICE Saved& saved_task() const {
    return reinterpret_cast<Saved*>(chunk_.workspace)[index()];
  }
  [[nodiscard]] FABEVO_DEVICE std::byte* global_memory() const {
    const std::size_t saved_bytes =
        round_up(teams() * sizeof(Saved), std::size_t{Arena::kAlignment});
    const u32 number = kIsThread ? index() / kWarpSize : index();
    return chunk_.workspace + saved_bytes + (number * bytes_);
  }
  FABEVO_DEVICE static std::byte* shared_memory() {
    extern __shared__ __align__(Arena::kAlignment) std::byte shared_workspace[];
    return shared_workspace;
  }

  [[nodiscard]] FABEVO_DEVICE Team make_team() const {
    if constexpr (std::is_constructible_v<Team, const Data&>) {
      return Team(data_);
    } else {
      return Team();
    }
  }

  [[nodiscard]] FABEVO_DEVICE ArenaOf<Task> make_arena() const {
    if constexpr (kIsThread) {
      return {global_memory(), threadIdx.x % kWarpSize};
    } else {
      return Arena(kInShared ? shared_memory() : global_memory());
    }
  }

  template <class T>
  FABEVO_DEVICE static void copy(Team& team, T* to, const T* from, u32 count) {
    team.sync();
    team.for_each(count, [&](u32 i) { to[i] = from[i]; });
    team.sync();
  }

  /// Restores a saved workspace, or clears a new one so that pause() copies no undefined bytes.
  FABEVO_DEVICE void load_shared(Team& team, bool saved) const {
    if constexpr (!std::is_base_of_v<SingleStepTask, Task>) {
      auto* to = reinterpret_cast<uint4*>(shared_memory());
      const auto* from = reinterpret_cast<const uint4*>(global_memory());
      team.for_each(bytes_ / sizeof(uint4), [&](u32 i) { to[i] = saved ? from[i] : uint4{}; });
      team.sync();
    }
  }

  FABEVO_DEVICE void pause(Team& team, u32 individual, const typename Task::State& state) const {
    if constexpr (kInShared) {
      copy(team, reinterpret_cast<uint4*>(global_memory()),
           reinterpret_cast<const uint4*>(shared_memory()), bytes_ / sizeof(uint4));
    }
    team.single([&] {
      saved_task() = {individual, 1, state};
      *chunk_.unfinished = 1;
    });
  }

  FABEVO_DEVICE void finish(Team& team, Task& task, u32 individual) const {
    if constexpr (std::is_void_v<decltype(task.finish())>) {
      task.finish();
    } else {
      const Score score = task.finish();
      team.single([&] { chunk_.scores[individual] = score; });
    }
  }

  const Data& data_;
  const Chunk& chunk_;
  std::size_t bytes_;
  long long deadline_;
};

/// The blocks that must fit a multiprocessor, which limits a thread's registers. A task may ask for
/// fewer than its team does.
template <class Task>
constexpr u32 min_resident_blocks() {
  if constexpr (requires { Task::kMinResidentBlocks; }) {
    return Task::kMinResidentBlocks;
  } else {
    return Task::Team::kMinResidentBlocks;
  }
}

template <class Task, GenomeAccess kAccess, bool kInShared>
__global__ void __launch_bounds__(Task::Team::kMaxThreads, min_resident_blocks<Task>())
    team_kernel(const __grid_constant__ typename Task::Data data,
                const __grid_constant__ Chunk chunk, std::size_t workspace_bytes) {
  TeamRunner<Task, kAccess, kInShared>(data, chunk, workspace_bytes).run();
}

}  // namespace fabevo::cuda
