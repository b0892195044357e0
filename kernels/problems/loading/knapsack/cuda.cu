// A warp solves each knapsack. A search of no nodes is the scoring.
#include "kernels/backends/cuda/device_evaluator.hpp"
#include "kernels/backends/cuda/team_kernel.cuh"
#include "kernels/backends/cuda/warp.cuh"
#include "kernels/problems/loading/knapsack/search.hpp"

namespace fabevo::loading {
namespace {

cuda::Kernels make_kernels(const KnapsackData& data, const cuda::CurrentDevice& device) {
  using Search = KnapsackSearch<cuda_warp::Warp>;
  return {cuda::search_kernel<Search>(data, device), cuda::search_kernel<Search>(data, device),
          cuda::SearchScoring::kItself};
}

}  // namespace

std::unique_ptr<Evaluator> cuda_evaluator(const KnapsackProblem& problem, int device) {
  return std::make_unique<cuda::DeviceEvaluator>(problem, device, make_kernels);
}

}  // namespace fabevo::loading
