#include "kernels/backends/cpu/array_loops.hpp"
#include "kernels/backends/reference/warp.hpp"
#include "kernels/problems/loading/propagation/problem.hpp"

// Code for any warp must come last.
#include "kernels/problems/loading/propagation/search-inl.hpp"

namespace fabevo::loading {

std::unique_ptr<WideSearch> reference_search(const Propagation& method, const WideRun& run,
                                             ThreadPool& pool) {
  return std::make_unique<serial_warp::PropagationSearch<cpu::ArrayLoops>>(method, run, pool);
}

}  // namespace fabevo::loading
