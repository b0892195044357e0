#include "kernels/backends/cpu/array_loops.hpp"
#include "kernels/backends/reference/warp.hpp"
#include "kernels/problems/grouping/wide/method.hpp"

// Code for any warp must come last.
#include "kernels/problems/grouping/wide/search-inl.hpp"

namespace fabevo::grouping {

std::unique_ptr<WideSearch> reference_search(const SharedAnnealing& method, const WideRun& run,
                                             ThreadPool& pool) {
  return serial_warp::make_search<serial_warp::AnnealingSearch, cpu::ArrayLoops>(method, run, pool);
}

std::unique_ptr<WideSearch> reference_search(const PriceAndDive& method, const WideRun& run,
                                             ThreadPool& pool) {
  return serial_warp::make_search<serial_warp::DiveSearch, cpu::ArrayLoops>(method, run, pool);
}

}  // namespace fabevo::grouping
