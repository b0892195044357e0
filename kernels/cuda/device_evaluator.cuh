#pragma once

#include "kernels/cuda/team_kernel.cuh"
#include "kernels/evaluator.hpp"

namespace fabevo::cuda {

/// The `cuda` back end of any problem: its data on one GPU, and a job for each batch call.
template <class EvaluateJob, class SearchJob>
class DeviceEvaluator final : public Evaluator {
 public:
  /// The widths are how many threads each job can keep busy.
  template <class Problem>
  DeviceEvaluator(const Problem& problem, int device, u32 evaluate_width, u32 search_width)
      : device_(device),
        evaluate_({problem.flatten(arrays_)}, evaluate_width, device_),
        search_({evaluate_.job().data, {}}, search_width, device_) {}

  void evaluate(Population& population, const Stop& stop) override {
    device_.use();
    pipeline_.run(evaluate_, population, stop);
  }

  void improve(Population& population, const Improvement& how, const Stop& stop) override {
    device_.use();
    search_.job().how = how;
    pipeline_.run(search_, population, stop);
  }

  [[nodiscard]] std::string_view backend() const override { return "cuda"; }

 private:
  CurrentDevice device_;
  DeviceArrays arrays_;
  TeamKernel<EvaluateJob> evaluate_;
  TeamKernel<SearchJob> search_;
  Pipeline pipeline_;
};

}  // namespace fabevo::cuda
