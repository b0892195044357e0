// Chooses the back end for a problem.
#pragma once

#include <functional>
#include <memory>
#include <string>

#include "fabevo/error.hpp"
#include "kernels/backends/cpu/thread_pool.hpp"
#include "kernels/backends/cuda/devices.hpp"
#include "kernels/backends/cuda/gpu_starter.hpp"
#include "kernels/common/backend_meter.hpp"
#include "kernels/common/evaluator.hpp"
#include "kernels/common/team_sizes.hpp"
#include "kernels/common/wide_search.hpp"

namespace fabevo {

/// The values of --backend.
enum class Backend : std::uint8_t { kAuto, kReference, kCpu, kCuda };

/// Takes a message for the user.
using Warn = std::function<void(const std::string&)>;

/// Which back end to use.
struct BackendOptions {
  Backend backend = Backend::kAuto;
  int device = 0;  ///< The number of the GPU.
  Warn warn;       ///< Told when `auto` gives up a GPU that has failed. May be empty.
  BackendMeter* meter = nullptr;  ///< Counts the use of the back end. May be null.
  std::shared_ptr<cuda::GpuStarter> starter = std::make_shared<cuda::GpuStarter>();
  LaunchLimits limits{};

  /// Whether `auto` may use the GPU now. The first call begins its start, and none waits for it.
  [[nodiscard]] bool gpu_is_ready() const {
    try {
      return starter->is_ready(device);
    } catch (const BackendError& error) {
      give_up_gpu(error);
      return false;
    }
  }

  /// Warns that the GPU has failed, and keeps `auto` off it for the rest of the job.
  void give_up_gpu(const BackendError& error) const {
    starter->give_up(device);
    if (warn) warn(std::string(error.what()) + "; going on with the CPU");
  }

  /// The same options for another back end.
  [[nodiscard]] BackendOptions on(Backend other) const {
    BackendOptions options = *this;
    options.backend = other;
    return options;
  }
};

/// Starting CUDA keeps a core for some tenths of a second, which a shorter search cannot earn back.
inline constexpr double kSecondsToRepayStart = 1.0;

/// Makes an evaluator on a GPU, or returns null while none is ready.
using GpuFactory = std::function<std::unique_ptr<Evaluator>()>;

/// Told of the failure for which a GPU is given up.
using OnGpuFailure = std::function<void(const BackendError&)>;

/// Gives each batch to whichever of `cpu` and a GPU has lately done more work per second. A GPU is
/// first asked for once the work is long or wide enough for it to pay, and the slower of the two is
/// timed again now and then. A batch that fails on the GPU is run again on the CPU.
///
/// `now` is a clock in seconds, by default the system's.
std::unique_ptr<Evaluator> auto_evaluator(std::unique_ptr<Evaluator> cpu, GpuFactory make_gpu,
                                          OnGpuFailure on_failure,
                                          std::function<double()> now = {});

/// Passes each batch on to `inner`, and counts it as one call. `meter` must outlive the result.
std::unique_ptr<Evaluator> metered_evaluator(std::unique_ptr<Evaluator> inner,
                                             const TeamSizes& teams, BackendMeter& meter);

/// Loads a problem on a back end. A problem declares team_sizes, reference_evaluator, cpu_evaluator
/// and cuda_evaluator beside its type. One whose kernels must first be compiled also has
/// has_kernels_for(device), which never waits. `problem` and `pool` must outlive the result.
template <class Problem>
std::unique_ptr<Evaluator> make_evaluator(const Problem& problem, const BackendOptions& options,
                                          ThreadPool& pool) {
  const auto make_cuda = [&problem, options] {
    options.starter->wait(options.device);
    std::unique_ptr<Evaluator> evaluator;
    if constexpr (cuda::kBuilt) {
      evaluator = cuda_evaluator(problem, options.device);
      evaluator->limit_launches(options.limits);
    }
    return evaluator;
  };
  const auto make_chosen = [&] {
    if (options.backend == Backend::kReference) return reference_evaluator(problem);
    if (options.backend == Backend::kCpu) return cpu_evaluator(problem, pool);
    if (options.backend == Backend::kCuda) return make_cuda();
    return auto_evaluator(
        cpu_evaluator(problem, pool),
        [&, make_cuda, options] {
          bool is_ready = options.gpu_is_ready();
          if constexpr (requires { problem.has_kernels_for(0); })
            is_ready = is_ready && problem.has_kernels_for(options.device);
          return is_ready ? make_cuda() : nullptr;
        },
        [options](const BackendError& error) { options.give_up_gpu(error); });
  };
  if (options.meter == nullptr) return make_chosen();
  return metered_evaluator(make_chosen(), team_sizes(problem.kernel_data()), *options.meter);
}

/// make_evaluator, bound to one problem.
using EvaluatorFactory =
    std::function<std::unique_ptr<Evaluator>(const BackendOptions&, ThreadPool&)>;

/// The factory for a problem of any type, which it keeps alive.
template <class Problem>
EvaluatorFactory factory_for(std::shared_ptr<Problem> problem) {
  return [problem = std::move(problem)](const BackendOptions& options, ThreadPool& pool) {
    return make_evaluator(*problem, options, pool);
  };
}

/// Begins a run of a wide search on a back end, which for `auto` is the CPU. The factory and the
/// pool must outlive the result.
using WideFactory =
    std::function<std::unique_ptr<WideSearch>(const WideRun&, const BackendOptions&, ThreadPool&)>;

/// The factory for a wide method of any type, which it keeps alive. A method declares
/// reference_search, cpu_search and cuda_search beside its type.
template <class Method>
WideFactory wide_factory_for(std::shared_ptr<Method> method) {
  return [method = std::move(method)](const WideRun& run, const BackendOptions& options,
                                      ThreadPool& pool) {
    if (options.backend == Backend::kReference) return reference_search(*method, run, pool);
    if (options.backend == Backend::kCuda) {
      options.starter->wait(options.device);
      if constexpr (cuda::kBuilt) return cuda_search(*method, run, options.device);
    }
    return cpu_search(*method, run, pool);
  };
}

}  // namespace fabevo
