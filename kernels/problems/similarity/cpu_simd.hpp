// The inner loop of batching, compiled for every instruction set.
#pragma once

#include "kernels/problems/partition/pricing.hpp"
#include "kernels/problems/similarity/problem.hpp"

namespace fabevo::similarity::simd {

/// run_chain (common/host_annealer.hpp) with the lanes of the best instruction set.
void anneal(const BatchData& data, const partition::SearchWorkspace& work, Word* genome,
            const Random& random, u32 trials, const StopToken& stop);

/// One tabu search of pricing, with the lanes of the best instruction set.
Score tabu_search(const partition::PricingData<BatchData>& data,
                  const partition::PricingWorkspace& work, Word* genome, const Random& random,
                  u32 trials, const StopToken& stop);

}  // namespace fabevo::similarity::simd
