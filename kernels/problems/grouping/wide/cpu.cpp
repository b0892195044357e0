// The wide searches, compiled for every instruction set.
#include "kernels/backends/cpu/array_loops.hpp"
#include "kernels/backends/cpu/warp_targets.hpp"
#include "kernels/problems/grouping/wide/method.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/problems/grouping/wide/cpu.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
#include "kernels/backends/cpu/warp-inl.hpp"

// Code for any warp must come last.
#include "kernels/problems/grouping/wide/search-inl.hpp"

namespace fabevo::grouping::HWY_NAMESPACE {

std::unique_ptr<WideSearch> anneal_shared(const SharedAnnealing& method, const WideRun& run,
                                          ThreadPool& pool) {
  return make_search<AnnealingSearch, cpu::ArrayLoops>(method, run, pool);
}

std::unique_ptr<WideSearch> price_and_dive(const PriceAndDive& method, const WideRun& run,
                                           ThreadPool& pool) {
  return make_search<DiveSearch, cpu::ArrayLoops>(method, run, pool);
}

}  // namespace fabevo::grouping::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace fabevo::grouping {

HWY_EXPORT(anneal_shared);
HWY_EXPORT(price_and_dive);

std::unique_ptr<WideSearch> cpu_search(const SharedAnnealing& method, const WideRun& run,
                                       ThreadPool& pool) {
  return HWY_DYNAMIC_DISPATCH(anneal_shared)(method, run, pool);
}

std::unique_ptr<WideSearch> cpu_search(const PriceAndDive& method, const WideRun& run,
                                       ThreadPool& pool) {
  return HWY_DYNAMIC_DISPATCH(price_and_dive)(method, run, pool);
}

}  // namespace fabevo::grouping
#endif
