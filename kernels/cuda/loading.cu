// Scoring has a thread per operation. The search has a thread per proposal, and gains little from
// more of those at once than it takes to find one that passes.
#include "kernels/cuda/device_evaluator.cuh"
#include "kernels/loading/problem.hpp"
#include "kernels/loading/search.hpp"

namespace fabevo::loading {

std::unique_ptr<Evaluator> cuda_evaluator(const Problem& problem, int device) {
  constexpr u32 kProposalsAtOnce = 64;
  using Loaded =
      cuda::DeviceEvaluator<cuda::EvaluateKernel<Data, Tally>, cuda::ImproveJob<Data, Shop>>;
  return std::make_unique<Loaded>(problem, device, problem.flatten().operations / 4,
                                  kProposalsAtOnce);
}

}  // namespace fabevo::loading
