#include "kernels/backends/cuda/array_loops.cuh"
#include "kernels/backends/cuda/warp.cuh"
#include "kernels/problems/lattice/wide/method.hpp"

// Code for any warp must come last.
#include "kernels/problems/lattice/wide/search-inl.hpp"

namespace fabevo::lattice {

std::unique_ptr<WideSearch> cuda_search(const SharedAnnealing& method, const WideRun& run,
                                        int device) {
  return std::make_unique<cuda_warp::AnnealingSearch<cuda::ArrayLoops>>(method, run, device);
}

}  // namespace fabevo::lattice
