// The inner loops of demand grouping, compiled for every instruction set. A row is `width`
// deviations, aligned to a cache line, and `width` is a multiple of kPeriodBlock.
#pragma once

#include "kernels/common/task.hpp"
#include "kernels/problems/grouping/regrouping.hpp"
#include "kernels/problems/partition/pricing.hpp"

namespace fabevo::grouping::simd {

/// The dot product of `row` with each of `count` rows.
void dot_products(const std::int32_t* row, const std::int32_t* rows, u32 count, u32 width,
                  i64* products);

/// The groups as linked lists. Each array has an entry per product, and `labels` one more.
struct Chains {
  u32* first;   ///< Per label: a member. All must be kNone before the call, and are again after.
  u32* next;    ///< Per product: another member of its group, or kNone.
  u32* labels;  ///< The labels in use.
};

/// Adds up each group's deviations, period by period, and scores the partition.
Score sum_groups(const Data& data, const Word* genome, const Chains& chains);

/// run_chain (common/host_annealer.hpp) with the lanes of the best instruction set.
void anneal(const Data& data, const SearchWorkspace& work, Word* genome, const Random& random,
            u32 trials, const StopToken& stop);
void anneal(const RegroupingData& data, const SearchWorkspace& work, Word* genome,
            const Random& random, u32 trials, const StopToken& stop);

/// One tabu search of pricing, with the lanes of the best instruction set.
Score tabu_search(const partition::PricingData<Data>& data, const partition::PricingWorkspace& work,
                  Word* genome, const Random& random, u32 trials, const StopToken& stop);

}  // namespace fabevo::grouping::simd
