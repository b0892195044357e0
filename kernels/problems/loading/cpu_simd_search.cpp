// The annealer, compiled for every instruction set.
#include "kernels/backends/cpu/warp_targets.hpp"
#include "kernels/common/host_annealer.hpp"
#include "kernels/problems/loading/cpu_simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/problems/loading/cpu_simd_search.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
#include "kernels/backends/cpu/warp-inl.hpp"

// Code for any warp must come last.
#include "kernels/problems/loading/local_search-inl.hpp"

namespace fabevo::loading::HWY_NAMESPACE {

void anneal(const Data& data, const SearchWorkspace& work, Word* genome, const Random& random,
            u32 trials, const StopToken& stop) {
  if (data.tooling.active())
    return run_chain<Annealer<true>>(data, work, genome, random, trials, stop);
  run_chain<Annealer<false>>(data, work, genome, random, trials, stop);
}

}  // namespace fabevo::loading::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace fabevo::loading {

HWY_EXPORT(anneal);

void simd::anneal(const Data& data, const SearchWorkspace& work, Word* genome, const Random& random,
                  u32 trials, const StopToken& stop) {
  HWY_DYNAMIC_DISPATCH(anneal)(data, work, genome, random, trials, stop);
}

}  // namespace fabevo::loading
#endif
