// The annealer and the tabu search, compiled for every instruction set.
#include "kernels/backends/cpu/warp_targets.hpp"
#include "kernels/common/host_annealer.hpp"
#include "kernels/problems/grouping/cpu_simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/problems/grouping/cpu_simd_search.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
#include "kernels/backends/cpu/warp-inl.hpp"

// Code for any warp must come last.
#include "kernels/problems/grouping/regrouping-inl.hpp"

namespace fabevo::grouping::HWY_NAMESPACE {

void anneal(const Data& data, const SearchWorkspace& work, Word* genome, const Random& random,
            u32 trials, const StopToken& stop) {
  if (data.is_plain()) return run_chain<PlainAnnealer>(data, work, genome, random, trials, stop);
  run_chain<Annealer>(data, work, genome, random, trials, stop);
}

void regroup(const RegroupingData& data, const SearchWorkspace& work, Word* genome,
             const Random& random, u32 trials, const StopToken& stop) {
  run_chain<RegroupingAnnealer>(data, work, genome, random, trials, stop);
}

Score tabu_search(const partition::PricingData<Data>& data, const partition::PricingWorkspace& work,
                  Word* genome, const Random& random, u32 trials, const StopToken& stop) {
  if (data.is_plain()) {
    return partition::HWY_NAMESPACE::run_tabu_search<BasicCostModel<false>>(data, work, genome,
                                                                            random, trials, stop);
  }
  return partition::HWY_NAMESPACE::run_tabu_search<CostModel>(data, work, genome, random, trials,
                                                              stop);
}

}  // namespace fabevo::grouping::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace fabevo::grouping {

HWY_EXPORT(anneal);
HWY_EXPORT(regroup);
HWY_EXPORT(tabu_search);

void simd::anneal(const Data& data, const SearchWorkspace& work, Word* genome, const Random& random,
                  u32 trials, const StopToken& stop) {
  HWY_DYNAMIC_DISPATCH(anneal)(data, work, genome, random, trials, stop);
}

void simd::anneal(const RegroupingData& data, const SearchWorkspace& work, Word* genome,
                  const Random& random, u32 trials, const StopToken& stop) {
  HWY_DYNAMIC_DISPATCH(regroup)(data, work, genome, random, trials, stop);
}

Score simd::tabu_search(const partition::PricingData<Data>& data,
                        const partition::PricingWorkspace& work, Word* genome, const Random& random,
                        u32 trials, const StopToken& stop) {
  return HWY_DYNAMIC_DISPATCH(tabu_search)(data, work, genome, random, trials, stop);
}

}  // namespace fabevo::grouping
#endif
