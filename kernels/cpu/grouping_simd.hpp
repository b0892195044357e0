// The inner loops of demand grouping, compiled for every instruction set. A row is `width`
// deviations, aligned to a cache line, and `width` is a multiple of kPeriodBlock.
#pragma once

#include "kernels/grouping/data.hpp"

namespace fabevo::grouping::simd {

/// The dot product of `row` with each of `count` rows.
void dot_products(const std::int32_t* row, const std::int32_t* rows, u32 count, u32 width,
                  i64* products);

/// What sum_groups keeps per label. All of it must be zero before the call, and is again after.
struct Tallies {
  std::int32_t* rows;
  partition::Group* groups;
  u64* families;  ///< A bit for each yield family and then, from a new word, each setup family.
  u32 yield_words;
  u32 family_words;
  u32* labels;  ///< Scratch for a label per product, and one more.
};

/// Adds up each group's deviations, period by period, and scores the partition.
Score sum_groups(const Data& data, const Word* genome, const Tallies& tallies);

}  // namespace fabevo::grouping::simd
