// Shared annealing, compiled for every instruction set.
#include "kernels/backends/cpu/array_loops.hpp"
#include "kernels/backends/cpu/warp_targets.hpp"
#include "kernels/problems/similarity/wide/method.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/problems/similarity/wide/cpu.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
#include "kernels/backends/cpu/warp-inl.hpp"

// Code for any warp must come last.
#include "kernels/problems/similarity/wide/search-inl.hpp"

namespace fabevo::similarity::HWY_NAMESPACE {

std::unique_ptr<WideSearch> simd_search(const SharedAnnealing& method, const WideRun& run,
                                        ThreadPool& pool) {
  return std::make_unique<AnnealingSearch<cpu::ArrayLoops>>(method, run, pool);
}

}  // namespace fabevo::similarity::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace fabevo::similarity {

HWY_EXPORT(simd_search);

std::unique_ptr<WideSearch> cpu_search(const SharedAnnealing& method, const WideRun& run,
                                       ThreadPool& pool) {
  return HWY_DYNAMIC_DISPATCH(simd_search)(method, run, pool);
}

}  // namespace fabevo::similarity
#endif
