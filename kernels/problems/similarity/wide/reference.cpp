#include "kernels/backends/cpu/array_loops.hpp"
#include "kernels/backends/reference/warp.hpp"
#include "kernels/problems/similarity/wide/method.hpp"

// Code for any warp must come last.
#include "kernels/problems/similarity/wide/search-inl.hpp"

namespace fabevo::similarity {

std::unique_ptr<WideSearch> reference_search(const SharedAnnealing& method, const WideRun& run,
                                             ThreadPool& pool) {
  return std::make_unique<serial_warp::AnnealingSearch<cpu::ArrayLoops>>(method, run, pool);
}

}  // namespace fabevo::similarity
