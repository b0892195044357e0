// A facility has too few clients for SIMD to pay, so the reference and the CPU run the same code.
#include "kernels/backends/cpu/array_loops.hpp"
#include "kernels/backends/reference/warp.hpp"
#include "kernels/problems/lattice/wide/method.hpp"

// Code for any warp must come last.
#include "kernels/problems/lattice/wide/search-inl.hpp"

namespace fabevo::lattice {

std::unique_ptr<WideSearch> cpu_search(const SharedAnnealing& method, const WideRun& run,
                                       ThreadPool& pool) {
  return std::make_unique<serial_warp::AnnealingSearch<cpu::ArrayLoops>>(method, run, pool);
}

std::unique_ptr<WideSearch> reference_search(const SharedAnnealing& method, const WideRun& run,
                                             ThreadPool& pool) {
  return cpu_search(method, run, pool);
}

}  // namespace fabevo::lattice
