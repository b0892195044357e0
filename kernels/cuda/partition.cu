// Grouping and batching. Both are scored from the matrix of pairs, with a thread per item.
#include "kernels/cuda/device_evaluator.cuh"
#include "kernels/grouping/problem.hpp"
#include "kernels/partition/search.hpp"
#include "kernels/similarity/batching.hpp"

namespace fabevo {
namespace {

template <class Problem>
std::unique_ptr<Evaluator> partition_evaluator(const Problem& problem, int device) {
  using Data = decltype(problem.flatten());
  return std::make_unique<cuda::TeamEvaluator<Data, partition::Workspace>>(
      problem, device, problem.size() / 2, problem.size() / 4);
}

}  // namespace

std::unique_ptr<Evaluator> grouping::cuda_evaluator(const Problem& problem, int device) {
  return partition_evaluator(problem, device);
}

std::unique_ptr<Evaluator> similarity::cuda_evaluator(const Batching& problem, int device) {
  return partition_evaluator(problem, device);
}

}  // namespace fabevo
