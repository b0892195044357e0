// Starting a GPU takes some tenths of a second, and tens of seconds if the driver must compile PTX.
// No call of CUDA can be cut short, so the start has a thread of its own.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <string_view>

#include "kernels/common/stop_token.hpp"

namespace fabevo::cuda {

/// Starts the GPUs of one job, each when it is first asked for. Threads may share one.
class GpuStarter {
 public:
  /// Takes a message for the user.
  using Inform = std::function<void(const std::string&)>;

  /// A start loads the kernels of `problem`, or of all problems if that is empty. `inform` may be
  /// empty. `stop` ends a wait, but only by an interrupt.
  explicit GpuStarter(std::string problem = "", Inform inform = {}, StopToken stop = {})
      : problem_(std::move(problem)), inform_(std::move(inform)), stop_(std::move(stop)) {}

  /// Whether the GPU has started and has not been given up. This never waits. It throws
  /// BackendError if there is a GPU which could not be started.
  bool is_ready(int device);

  /// Waits until the GPU has started, and says what for if that takes long. Throws BackendError if
  /// there is no such GPU or it cannot be started, and Interrupted.
  void wait(int device);

  /// Makes is_ready() false from now on.
  void give_up(int device);

 private:
  struct Start;
  std::shared_ptr<Start> start_of(int device);

  std::string problem_;
  Inform inform_;
  StopToken stop_;
  std::mutex mutex_;
  std::map<int, std::shared_ptr<Start>> starts_;
};

/// Whether any start in this process is under way. One may outlive its GpuStarter.
bool is_starting();

/// Waits until is_starting() is false. A process does so as it exits, since CUDA must not be torn
/// down under a running call.
void finish_starts();

/// Records a kernel of a module that `problem` needs, or that all need if that is empty. It is
/// called before main(), and returns true.
bool register_module(std::string_view problem, const void* kernel) noexcept;

}  // namespace fabevo::cuda
