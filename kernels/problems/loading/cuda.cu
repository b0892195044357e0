// A block scores a plan, with a thread per operation. A warp anneals it, or a thread decodes it.
#include "kernels/backends/cuda/device_evaluator.hpp"
#include "kernels/backends/cuda/team_kernel.cuh"
#include "kernels/backends/cuda/warp.cuh"
#include "kernels/problems/loading/decode.hpp"
#include "kernels/problems/loading/evaluate.hpp"
#include "kernels/problems/loading/problem.hpp"

// Code for any warp must come last.
#include "kernels/problems/loading/local_search-inl.hpp"

namespace fabevo::loading {
namespace {

cuda::Kernels make_kernels(const Data& data, const cuda::CurrentDevice& device) {
  using ScoreTask = EvaluateTask<cuda::BlockTeam, Data, EvalWorkspace>;
  return {cuda::score_kernel<ScoreTask>(data, device, team_sizes(data).score),
          data.tooling.active() ? cuda::search_kernel<cuda_warp::Annealer<true>>(data, device)
                                : cuda::search_kernel<cuda_warp::Annealer<false>>(data, device),
          cuda::SearchScoring::kBeforeAndAfter,
          cuda::search_kernel<DecodeTask<cuda::ThreadTeam, InterleavedArena>>(data, device)};
}

}  // namespace

std::unique_ptr<Evaluator> cuda_evaluator(const Problem& problem, int device) {
  return std::make_unique<cuda::DeviceEvaluator>(problem, device, make_kernels);
}

}  // namespace fabevo::loading
