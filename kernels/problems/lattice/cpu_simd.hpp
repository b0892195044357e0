// The inner loops of view selection, each compiled for every instruction set.
#pragma once

#include "kernels/problems/lattice/data.hpp"

namespace fabevo::lattice::simd {

/// Room that the functions below may write past the end of a list.
inline constexpr u32 kListSlack = 64;

/// Lists the set bits of a genome, and returns how many there are.
u32 list_chosen(const Word* genome, u32 words, u32* chosen);

/// What a sweep adds up. Both are zero unless the grid is narrow.
struct SweepTotals {
  u64 query_cost;
  u64 chosen_rows;
};

/// Fills `cells`, which must be aligned to a cache line, with the least key among the chosen views
/// that answer each. `full` says that
/// each view's cell is its own number, which keeps an array out of the cache.
SweepTotals sweep_grid(const Grid& grid, bool full, const u32* chosen, u32 chosen_count,
                       u32* cells);

/// Lists the queries of a lattice team's for_each_answered, and returns how many there are.
u32 list_answered(const Data& data, u32 view, const u32* ranks, u32 least, u32* queries);

}  // namespace fabevo::lattice::simd
