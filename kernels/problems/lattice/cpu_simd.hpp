// The inner loops of view selection, each compiled for every instruction set.
#pragma once

#include <array>
#include <vector>

#include "kernels/common/aligned_vector.hpp"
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

/// A Grid laid out for the sweep, which then reads each array once, from its start to its end.
struct SweepOrder {
  /// Up to kWordBits consecutive views of one tile. The entry after the last that there can be
  /// stands for no view: its key is zero, and its lane answers nothing.
  struct ViewRun {
    u32 first_word;
    u32 last_word;
    u32 shift;  ///< Where the run begins in those two words of a genome.
    u32 mask;
    std::array<u32, kWordBits + 1> key;
    std::array<std::uint16_t, kWordBits + 1> lane;  ///< As an offset in `lane_blocks`.
  };

  /// One tile, and how many entries it takes of `runs` and of `parents`: one at least.
  struct Tile {
    u32 first_cell;
    u32 runs;
    u32 parents;
  };

  explicit SweepOrder(const Grid& grid);

  u32 base_key;
  u32 base_cell;  ///< The first of an extra tile for the fact table: the parent of a tile with no
                  ///< other.
  std::vector<Tile> tiles;  ///< Finest level first.
  std::vector<ViewRun> runs;
  std::vector<u32> parents;        ///< The first cell of each.
  AlignedVector<u32> lane_blocks;  ///< Grid::lane_blocks, and a tile for no view.
  AlignedVector<u32>
      weights;  ///< Per cell of `tiles`, and one more. Empty unless the grid is narrow.
};

/// Fills `cells`, which must be aligned to a cache line and hold the extra tile, with the least key
/// among the chosen views that answer each.
SweepTotals sweep_grid(const SweepOrder& order, const Word* genome, u32* cells);

/// Lists the queries of a lattice team's for_each_answered, and returns how many there are.
u32 list_answered(const Data& data, u32 view, const u32* ranks, u32 least, u32* queries);

}  // namespace fabevo::lattice::simd
