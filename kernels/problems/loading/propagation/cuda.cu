#include "kernels/backends/cuda/array_loops.cuh"
#include "kernels/backends/cuda/warp.cuh"
#include "kernels/problems/loading/propagation/problem.hpp"

// Code for any warp must come last.
#include "kernels/problems/loading/propagation/search-inl.hpp"

namespace fabevo::loading {

std::unique_ptr<WideSearch> cuda_search(const Propagation& method, const WideRun& run, int device) {
  return std::make_unique<cuda_warp::PropagationSearch<cuda::ArrayLoops>>(method, run, device);
}

}  // namespace fabevo::loading
