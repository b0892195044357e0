#pragma once

#include "kernels/cuda/team_kernel.cuh"
#include "kernels/evaluator.hpp"

namespace fabevo::cuda {

/// The `cuda` back end of any problem: its data on one GPU, and a kernel for each batch call.
template <class ScoreKernel, class SearchJob>
class DeviceEvaluator final : public Evaluator {
 public:
  /// The widths are how many threads each job can keep busy.
  template <class Problem>
  DeviceEvaluator(const Problem& problem, int device, u32 evaluate_width, u32 search_width)
      : device_(device),
        search_({problem.flatten(arrays_), {}}, search_width, device_),
        evaluate_({search_.job().data}, evaluate_width, device_) {}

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
  TeamKernel<SearchJob> search_;
  ScoreKernel evaluate_;
  Pipeline pipeline_;
};

template <class Data, class Workspace>
using EvaluateKernel = TeamKernel<EvaluateJob<Data, Workspace>>;

/// For a problem whose `evaluate` and `improve` are written for any team.
template <class Data, class Workspace>
using TeamEvaluator = DeviceEvaluator<EvaluateKernel<Data, Workspace>, ImproveJob<Data, Workspace>>;

}  // namespace fabevo::cuda
