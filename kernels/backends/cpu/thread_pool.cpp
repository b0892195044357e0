#include "kernels/backends/cpu/thread_pool.hpp"

#include <oneapi/tbb/blocked_range.h>
#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "kernels/backends/cpu/cgroup.hpp"

namespace fabevo {
namespace {

u32 hardware_threads() { return static_cast<u32>(tbb::info::default_concurrency()); }

/// More threads than a quota of CPU time allows would only take turns at being throttled.
u32 usable_threads() {
  static const std::optional<double> kQuota = cpu::cgroup_limits().cpus;
  const double hardware = hardware_threads();
  return static_cast<u32>(std::min(hardware, std::ceil(kQuota.value_or(hardware))));
}

}  // namespace

struct ThreadPool::TaskArena {
  explicit TaskArena(u32 threads) : tasks(static_cast<int>(threads)) {
    // oneTBB starts no more threads than there are cores unless it is told to.
    if (threads > hardware_threads()) {
      permit.emplace(tbb::global_control::max_allowed_parallelism, threads);
    }
  }

  std::optional<tbb::global_control> permit;
  tbb::task_arena tasks;
};

ThreadPool::ThreadPool(u32 threads)
    : size_(threads == 0 ? usable_threads() : threads),
      arena_(size_ > 1 ? std::make_unique<TaskArena>(size_) : nullptr) {}

ThreadPool::~ThreadPool() = default;

void ThreadPool::run(u32 count, u32 grain, const void* body, Trampoline call) {
  using Range = tbb::blocked_range<u32>;
  arena_->tasks.execute([&] {
    tbb::parallel_for(Range(0, count, grain), [&](const Range& range) {
      const auto thread = static_cast<u32>(tbb::this_task_arena::current_thread_index());
      call(body, range.begin(), range.end(), thread);
    });
  });
}

}  // namespace fabevo
