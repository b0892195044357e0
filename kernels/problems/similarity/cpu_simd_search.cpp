// The annealer and the tabu search, compiled for every instruction set.
#include "kernels/backends/cpu/warp_targets.hpp"
#include "kernels/common/host_annealer.hpp"
#include "kernels/problems/similarity/cpu_simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/problems/similarity/cpu_simd_search.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
#include "kernels/backends/cpu/warp-inl.hpp"

// Code for any warp must come last.
#include "kernels/problems/similarity/local_search-inl.hpp"

namespace fabevo::similarity::HWY_NAMESPACE {

void anneal(const BatchData& data, const partition::SearchWorkspace& work, Word* genome,
            const Random& random, u32 trials, const StopToken& stop) {
  run_chain<Annealer>(data, work, genome, random, trials, stop);
}

Score tabu_search(const partition::PricingData<BatchData>& data,
                  const partition::PricingWorkspace& work, Word* genome, const Random& random,
                  u32 trials, const StopToken& stop) {
  return partition::HWY_NAMESPACE::run_tabu_search<CostModel>(data, work, genome, random, trials,
                                                              stop);
}

}  // namespace fabevo::similarity::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace fabevo::similarity {

HWY_EXPORT(anneal);
HWY_EXPORT(tabu_search);

void simd::anneal(const BatchData& data, const partition::SearchWorkspace& work, Word* genome,
                  const Random& random, u32 trials, const StopToken& stop) {
  HWY_DYNAMIC_DISPATCH(anneal)(data, work, genome, random, trials, stop);
}

Score simd::tabu_search(const partition::PricingData<BatchData>& data,
                        const partition::PricingWorkspace& work, Word* genome, const Random& random,
                        u32 trials, const StopToken& stop) {
  return HWY_DYNAMIC_DISPATCH(tabu_search)(data, work, genome, random, trials, stop);
}

}  // namespace fabevo::similarity
#endif
