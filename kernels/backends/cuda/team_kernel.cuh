// The kernel that runs a task (common/task.hpp) for each individual of a chunk.
//
// The grid holds as many teams as the GPU runs at once, and each takes individuals in turn. After a
// time slice every team saves its task and the launch ends, so that no launch can trip a display's
// watchdog, and the host can end the work early. The next launch resumes the tasks.
#pragma once

#include <type_traits>

#include "kernels/backends/cuda/pipeline.hpp"
#include "kernels/backends/cuda/teams.cuh"
#include "kernels/common/arena.hpp"
#include "kernels/common/task.hpp"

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

/// Where a team stood when its last launch ended.
template <class State>
struct SavedTask {
  u32 individual;
  u32 started;  ///< If not zero, `state` and the team's workspace hold a task in progress.
  State state;
};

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

/// How many blocks of a kernel the GPU runs at once.
template <class Function>
u32 resident_blocks(Function kernel, u32 threads, std::size_t shared_bytes,
                    const CurrentDevice& device) {
  int blocks = 0;
  check(cudaOccupancyMaxActiveBlocksPerMultiprocessor(&blocks, kernel, static_cast<int>(threads),
                                                      shared_bytes),
        "sizing a kernel");
  return hd::max(blocks, 1) * device.attribute(cudaDevAttrMultiProcessorCount);
}

/// Launches team_kernel for one task, with the workspaces in shared memory if they fit.
template <class Task, GenomeAccess kAccess>
class TeamKernel final : public Kernel {
 public:
  /// `team_size` is from TeamSizes. Only a team that is a block needs it.
  TeamKernel(const typename Task::Data& data, const CurrentDevice& device, u32 team_size = 0)
      : data_(data), bytes_(workspace_bytes<WorkspaceOf<Task>, ArenaOf<Task>>(data)) {
    if constexpr (kScope == TeamScope::kBlock) {
      shared_bytes_ = shared_bytes_of_block(bytes_);
      threads_ = team_size;
    } else if constexpr (kScope == TeamScope::kWarp) {
      shared_bytes_ = bytes_ <= data.tuning.shared_bytes_per_warp ? bytes_ : 0;
    }
    resident_blocks_ = resident_blocks(function(shared_bytes_), threads_, shared_bytes_, device);
  }

  [[nodiscard]] LaunchRequirements requirements() const override {
    constexpr std::size_t kSavedBytes = round_up(
        kTeamsPerBlock * sizeof(SavedTask<typename Task::State>), std::size_t{Arena::kAlignment});
    const u32 workspaces = divide_up(kTeamsPerBlock, kWarpSize);
    return {kSavedBytes + (workspaces * bytes_), resident_blocks_, kTeamsPerBlock};
  }

  void launch(const Chunk& chunk, u32 blocks, cudaStream_t stream) const override {
    const std::size_t shared_bytes = chunk.limits.uses_shared_memory ? shared_bytes_ : 0;
    function(shared_bytes)<<<blocks, threads_, shared_bytes, stream>>>(data_, chunk, bytes_);
  }

 private:
  static constexpr TeamScope kScope = kScopeOf<Task>;
  static constexpr u32 kMaxThreads = Task::Team::kMaxThreads;
  static constexpr u32 kTeamsPerBlock = kScope == TeamScope::kThread ? kMaxThreads : 1;

  [[nodiscard]] static auto function([[maybe_unused]] std::size_t shared_bytes) {
    if constexpr (kScope != TeamScope::kThread) {
      if (shared_bytes != 0) return team_kernel<Task, kAccess, true>;
    }
    return team_kernel<Task, kAccess, false>;
  }

  typename Task::Data data_;
  std::size_t bytes_;
  std::size_t shared_bytes_ = 0;
  u32 threads_ = kMaxThreads;
  u32 resident_blocks_ = 0;
};

/// The kernel of a task that only scores its genome.
template <class Task>
std::unique_ptr<Kernel> score_kernel(const typename Task::Data& data, const CurrentDevice& device,
                                     u32 team_size = 0) {
  return std::make_unique<TeamKernel<Task, GenomeAccess::kRead>>(data, device, team_size);
}

/// The kernel of a task that changes its genome.
template <class Task>
std::unique_ptr<Kernel> search_kernel(const typename Task::Data& data, const CurrentDevice& device,
                                      u32 team_size = 0) {
  return std::make_unique<TeamKernel<Task, GenomeAccess::kWrite>>(data, device, team_size);
}

}  // namespace fabevo::cuda
