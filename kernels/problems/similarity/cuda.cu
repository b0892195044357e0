// A block scores a partition, with a thread per order, and a warp anneals it.
#include "kernels/backends/cuda/device_evaluator.hpp"
#include "kernels/backends/cuda/team_kernel.cuh"
#include "kernels/backends/cuda/warp.cuh"
#include "kernels/problems/partition/evaluate.hpp"
#include "kernels/problems/similarity/problem.hpp"

// Code for any warp must come last.
#include "kernels/problems/similarity/local_search-inl.hpp"

namespace fabevo::similarity {
namespace {

cuda::Kernels make_kernels(const BatchData& data, const cuda::CurrentDevice& device) {
  using ScoreTask = partition::ScoreTask<cuda::BlockTeam, BatchData>;
  return {cuda::score_kernel<ScoreTask>(data, device, team_sizes(data).score),
          cuda::search_kernel<cuda_warp::Annealer>(data, device),
          cuda::SearchScoring::kBeforeAndAfter};
}

/// A search of no steps is the scoring.
cuda::Kernels make_pricing_kernels(const partition::PricingData<BatchData>& data,
                                   const cuda::CurrentDevice& device) {
  using TabuSearch = partition::cuda_warp::TabuSearch<cuda_warp::CostModel>;
  return {cuda::search_kernel<TabuSearch>(data, device),
          cuda::search_kernel<TabuSearch>(data, device), cuda::SearchScoring::kItself};
}

}  // namespace

std::unique_ptr<Evaluator> cuda_evaluator(const Batching& problem, int device) {
  return std::make_unique<cuda::DeviceEvaluator>(problem, device, make_kernels);
}

std::unique_ptr<Evaluator> cuda_evaluator(const Pricing& problem, int device) {
  return std::make_unique<cuda::DeviceEvaluator>(problem, device, make_pricing_kernels);
}

}  // namespace fabevo::similarity
