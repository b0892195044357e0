// A block scores a partition, with a thread per product, and a warp anneals it.
#include "kernels/backends/cuda/device_evaluator.hpp"
#include "kernels/backends/cuda/team_kernel.cuh"
#include "kernels/backends/cuda/warp.cuh"
#include "kernels/problems/grouping/problem.hpp"
#include "kernels/problems/partition/evaluate.hpp"

// Code for any warp must come last.
#include "kernels/problems/grouping/local_search-inl.hpp"

namespace fabevo::grouping {
namespace {

/// Rules and the general formula take more than 128 registers, so fewer warps are resident.
struct GeneralAnnealer : cuda_warp::Annealer {
  using cuda_warp::Annealer::Annealer;
  static constexpr u32 kMinResidentBlocks = 10;
};

cuda::Kernels make_kernels(const Data& data, const cuda::CurrentDevice& device) {
  using ScoreTask = partition::ScoreTask<cuda::BlockTeam, Data>;
  return {cuda::score_kernel<ScoreTask>(data, device, team_sizes(data).score),
          data.is_plain() ? cuda::search_kernel<cuda_warp::PlainAnnealer>(data, device)
                          : cuda::search_kernel<GeneralAnnealer>(data, device),
          cuda::SearchScoring::kBeforeAndAfter};
}

/// A search of no steps is the scoring.
cuda::Kernels make_pricing_kernels(const partition::PricingData<Data>& data,
                                   const cuda::CurrentDevice& device) {
  using partition::cuda_warp::TabuSearch;
  const auto kernel = [&] {
    return data.is_plain()
               ? cuda::search_kernel<TabuSearch<cuda_warp::BasicCostModel<false>>>(data, device)
               : cuda::search_kernel<TabuSearch<cuda_warp::CostModel>>(data, device);
  };
  return {kernel(), kernel(), cuda::SearchScoring::kItself};
}

}  // namespace

std::unique_ptr<Evaluator> cuda_evaluator(const Problem& problem, int device) {
  return std::make_unique<cuda::DeviceEvaluator>(problem, device, make_kernels);
}

std::unique_ptr<Evaluator> cuda_evaluator(const Pricing& problem, int device) {
  return std::make_unique<cuda::DeviceEvaluator>(problem, device, make_pricing_kernels);
}

}  // namespace fabevo::grouping
