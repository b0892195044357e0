#include "kernels/backends/cuda/array_loops.cuh"
#include "kernels/backends/cuda/warp.cuh"
#include "kernels/problems/grouping/wide/method.hpp"

// Code for any warp must come last.
#include "kernels/problems/grouping/wide/search-inl.hpp"

namespace fabevo::grouping {

std::unique_ptr<WideSearch> cuda_search(const SharedAnnealing& method, const WideRun& run,
                                        int device) {
  return cuda_warp::make_search<cuda_warp::AnnealingSearch, cuda::ArrayLoops>(method, run, device);
}

std::unique_ptr<WideSearch> cuda_search(const PriceAndDive& method, const WideRun& run,
                                        int device) {
  return cuda_warp::make_search<cuda_warp::DiveSearch, cuda::ArrayLoops>(method, run, device);
}

}  // namespace fabevo::grouping
