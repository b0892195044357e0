#include "kernels/backends/cuda/gpu_starter.hpp"

#include <pthread.h>

#include <condition_variable>
#include <cstdlib>
#include <future>
#include <thread>
#include <vector>

#include "fabevo/error.hpp"
#include "kernels/backends/cuda/devices.hpp"

#if FABEVO_HAS_CUDA
#include "kernels/backends/cuda/resources.hpp"
#endif

namespace fabevo::cuda {
namespace {

/// A user who has waited this long is told what for.
constexpr double kPatienceSeconds = 1;

/// A wait looks for an interrupt this often.
constexpr std::chrono::milliseconds kPollInterval{50};

struct Module {
  std::string_view problem;
  const void* kernel;
};

/// What all the starts of a process share.
struct Process {
  std::vector<Module> modules;
  std::mutex mutex;
  std::condition_variable idle;
  int running = 0;
};

/// The result is never destroyed, since a start may still be running as the process exits.
Process& process() {
  static auto* const shared = new Process();
  return *shared;
}

void count_start_as_ended() {
  const std::scoped_lock lock(process().mutex);
  --process().running;
  process().idle.notify_all();
}

#if FABEVO_HAS_CUDA
/// Makes the context of a GPU, and then calls `on_context` and loads the modules of a problem.
template <class OnContext>
void load_modules(int device, std::string_view problem, OnContext on_context) {
  check(cudaSetDevice(device), "starting the GPU");
  // Handlers run last first, so this one precedes those that CUDA has added by now.
  [[maybe_unused]] static const int kAfterCudas = std::atexit(finish_starts);
  on_context();
  for (const Module& module : process().modules) {
    if (!problem.empty() && !module.problem.empty() && module.problem != problem) continue;
    cudaFuncAttributes attributes{};
    check(cudaFuncGetAttributes(&attributes, module.kernel), "loading the kernels");
  }
}
#endif

}  // namespace

struct GpuStarter::Start {
  std::shared_future<void> done;
  std::atomic<bool> is_loading = false;   ///< The GPU has its context.
  std::atomic<bool> is_unwanted = false;  ///< There is no GPU, or it has been given up.

  void run(int device, [[maybe_unused]] const std::string& problem) {
    const DeviceSearch found = find_devices();
    if (found.devices.empty() && !found.is_fault) is_unwanted = true;
    require_device(found, device);
#if FABEVO_HAS_CUDA
    load_modules(device, problem, [this] { is_loading = true; });
#endif
  }

  [[nodiscard]] bool ends_within(std::chrono::milliseconds time) const {
    return done.wait_for(time) == std::future_status::ready;
  }
};

std::shared_ptr<GpuStarter::Start> GpuStarter::start_of(int device) {
  const std::scoped_lock lock(mutex_);
  if (const auto found = starts_.find(device); found != starts_.end()) return found->second;
  [[maybe_unused]] static const int kAtExit = std::atexit(finish_starts);
  // A fork has none of its parent's threads, and so none to wait for.
  [[maybe_unused]] static const int kAtFork =
      pthread_atfork(nullptr, nullptr, [] { process().running = 0; });
  auto start = std::make_shared<Start>();
  std::promise<void> promise;
  start->done = promise.get_future();
  // The thread cannot count itself out before this has counted it in.
  const std::scoped_lock counting(process().mutex);
  std::thread([start, device, problem = problem_, promise = std::move(promise)]() mutable {
    try {
      start->run(device, problem);
      promise.set_value();
    } catch (...) {
      promise.set_exception(std::current_exception());
    }
    count_start_as_ended();
  }).detach();
  ++process().running;
  return starts_[device] = start;
}

bool GpuStarter::is_ready(int device) {
  if (!kBuilt) return false;
  const std::shared_ptr<Start> start = start_of(device);
  if (!start->ends_within({}) || start->is_unwanted) return false;
  start->done.get();
  return true;
}

void GpuStarter::wait(int device) {
  const std::shared_ptr<Start> start = start_of(device);
  const Stopwatch watch;
  std::string told;
  while (!start->ends_within(kPollInterval)) {
    if (stop_.interrupted()) throw Interrupted("interrupted while the GPU was starting");
    const std::string message =
        start->is_loading
            ? "waiting for the NVIDIA driver to compile the kernels for this GPU, which can take a "
              "minute the first time; --backend auto would work on the CPU meanwhile"
            : "waiting for the NVIDIA driver to start the GPU";
    if (inform_ && watch.seconds() >= kPatienceSeconds && message != told) inform_(told = message);
  }
  start->done.get();
}

void GpuStarter::give_up(int device) { start_of(device)->is_unwanted = true; }

bool is_starting() {
  const std::scoped_lock lock(process().mutex);
  return process().running != 0;
}

void finish_starts() {
  std::unique_lock lock(process().mutex);
  process().idle.wait(lock, [] { return process().running == 0; });
}

bool register_module(std::string_view problem, const void* kernel) noexcept {
  process().modules.push_back({problem, kernel});
  return true;
}

}  // namespace fabevo::cuda
