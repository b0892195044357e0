// A block scores a partition, with a thread per product, and a warp anneals it.
#include "kernels/backends/cuda/device_evaluator.cuh"
#include "kernels/backends/cuda/warp.cuh"
#include "kernels/problems/grouping/problem.hpp"
#include "kernels/problems/partition/evaluate.hpp"

// Code for any warp must come last.
#include "kernels/problems/grouping/local_search-inl.hpp"

namespace fabevo::grouping {
namespace {

cuda::Kernels make_kernels(const Data& data, const cuda::CurrentDevice& device) {
  using ScoreTask = partition::ScoreTask<cuda::BlockTeam, Data>;
  return {cuda::score_kernel<ScoreTask>(data, device,
                                        data.items.count / data.tuning.items_per_scoring_thread),
          cuda::search_kernel<cuda_warp::Annealer>(data, device),
          cuda::SearchScoring::kBeforeAndAfter};
}

}  // namespace

std::unique_ptr<Evaluator> cuda_evaluator(const Problem& problem, int device) {
  return std::make_unique<cuda::DeviceEvaluator>(problem, device, make_kernels);
}

}  // namespace fabevo::grouping
