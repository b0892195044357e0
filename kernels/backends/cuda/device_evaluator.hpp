#pragma once

#include <memory>

#include "kernels/backends/cuda/pipeline.hpp"
#include "kernels/common/evaluator.hpp"

namespace fabevo::cuda {

/// What a problem's search kernel does about scores.
enum class SearchScoring : std::uint8_t {
  kItself,  ///< It scores its result.
  kAfter,   ///< Its result must be scored.
  /// Its deltas are approximate, so its result must be scored, and is kept only if it is no worse
  /// than its start.
  kBeforeAndAfter,
};

/// The kernels of one problem.
struct Kernels {
  std::unique_ptr<Kernel> score;
  std::unique_ptr<Kernel> search;
  SearchScoring scoring;
  /// If set, this takes the place of `search` when there are no trials. Its result must be scored.
  std::unique_ptr<Kernel> repair{};
};

/// The `cuda` back end of any problem: its data on one GPU, and the kernels of each batch call.
class DeviceEvaluator final : public Evaluator {
 public:
  /// `make_kernels(data, device)` returns the Kernels for the problem's data on the device.
  template <class Problem, class MakeKernels>
  DeviceEvaluator(const Problem& problem, int device, MakeKernels make_kernels)
      : DeviceEvaluator(problem, CurrentDevice(device), make_kernels) {}

  void evaluate(Population& population, const StopToken& stop) override {
    const CurrentDevice current(device_);
    pipeline_.run({kernels_.score.get()}, population, {}, stop);
  }

  void improve(Population& population, const LocalSearchParams& params,
               const StopToken& stop) override {
    const CurrentDevice current(device_);
    pipeline_.run(passes_for(params.trials), population, params, stop);
  }

  [[nodiscard]] u32 width(const Workload& workload) override { return gpu_width(workload.trials); }

  [[nodiscard]] u32 gpu_width(std::optional<u32> trials) const override {
    return pipeline_.width(trials ? *passes_for(*trials).search : *kernels_.score);
  }

  void limit_launches(const LaunchLimits& limits) override { pipeline_.set_limits(limits); }

  [[nodiscard]] std::string_view backend() const override { return "cuda"; }

 private:
  template <class Problem, class MakeKernels>
  DeviceEvaluator(const Problem& problem, const CurrentDevice& device, MakeKernels make_kernels)
      : device_(device.number()),
        arrays_(device_),
        kernels_(make_kernels(problem.kernel_data(arrays_), device)) {}

  [[nodiscard]] Passes passes_for(u32 trials) const {
    const Kernel* score = kernels_.score.get();
    if (trials == 0 && kernels_.repair) return {nullptr, kernels_.repair.get(), score};
    return {kernels_.scoring == SearchScoring::kBeforeAndAfter ? score : nullptr,
            kernels_.search.get(), kernels_.scoring != SearchScoring::kItself ? score : nullptr};
  }

  int device_;
  DeviceArrays arrays_;
  Kernels kernels_;
  Pipeline pipeline_;
};

}  // namespace fabevo::cuda
