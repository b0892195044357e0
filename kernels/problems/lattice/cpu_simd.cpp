// Scores a dense lattice by dynamic programming: carries the least key down it, a tile of cells at
// a time.
#include <bit>
#include <span>

#include "kernels/problems/lattice/cpu_simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/problems/lattice/cpu_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace fabevo::lattice::simd::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

// Two vectors make a step, so a vector may be half a tile at most.
using Keys = hn::CappedTag<u32, kTileWidth / 2>;

#if HWY_TARGET == HWY_SCALAR
using Sums = hn::CappedTag<u64, 1>;
#else
using Sums = hn::Repartition<u64, Keys>;
#endif

HWY_INLINE hn::Vec<Sums> products(hn::Vec<Keys> keys, const u32* weights) {
  const auto factors = hn::Load(Keys(), weights);
  const auto even = hn::MulEven(keys, factors);
#if HWY_TARGET == HWY_SCALAR
  return even;
#else
  const auto odd = [](hn::Vec<Keys> v) HWY_ATTR {
    return hn::BitCast(Keys(), hn::ShiftRight<32>(hn::BitCast(Sums(), v)));
  };
  return hn::Add(even, hn::MulEven(odd(keys), odd(factors)));
#endif
}

/// Lowers, within its own tile, the cells that each chosen view answers. Returns the sum of the
/// keys.
HWY_INLINE u64 seed_tiles(const Grid& grid, bool full, const u32* HWY_RESTRICT chosen,
                          u32 chosen_count, u32* HWY_RESTRICT cells) {
  const Keys d;
  const std::size_t lanes = hn::Lanes(d);
  const auto base = hn::Set(d, grid.base_key);
  const std::size_t cell_count = std::size_t{grid.tiles} * kTileWidth;
  for (std::size_t cell = 0; cell < cell_count; cell += lanes) hn::Store(base, d, cells + cell);

  const u32* cell_of = grid.cell;
  const u32* key_of = grid.key;
  const u32* lane_blocks = grid.lane_blocks;
  u64 keys = 0;
  for (u32 i = 0; i < chosen_count; ++i) {
    const u32 cell = full ? chosen[i] : cell_of[chosen[i]];
    keys += key_of[chosen[i]];
    const auto key = hn::Set(d, key_of[chosen[i]]);
    const u32* blocked = lane_blocks + (std::size_t{cell % kTileWidth} * kTileWidth);
    u32* tile = cells + (cell - (cell % kTileWidth));
    for (std::size_t lane = 0; lane < kTileWidth; lane += lanes) {
      const auto offered = hn::Or(key, hn::Load(d, blocked + lane));
      hn::Store(hn::Min(offered, hn::Load(d, tile + lane)), d, tile + lane);
    }
  }
  return keys;
}

template <bool kNarrow>
HWY_INLINE u64 pull_from_parents(const Grid& grid, u32* HWY_RESTRICT cells) {
  const Keys d;
  const std::size_t lanes = hn::Lanes(d);
  const u32* parents = grid.parents;
  const u32* parent_begin = grid.parent_begin;
  const u32* weights = grid.cell_weight;
  auto cost = hn::Zero(Sums());
  // The tiles of a level have about as many parents, which makes the inner loop predictable.
  for (const std::size_t tile : std::span(grid.level_tiles, grid.tiles)) {
    for (std::size_t lane = 0; lane < kTileWidth; lane += 2 * lanes) {
      const std::size_t cell = (tile * kTileWidth) + lane;
      auto low = hn::Load(d, cells + cell);
      auto high = hn::Load(d, cells + cell + lanes);
      for (u32 p = parent_begin[tile]; p < parent_begin[tile + 1]; ++p) {
        const u32* parent = cells + (std::size_t{parents[p]} * kTileWidth) + lane;
        low = hn::Min(low, hn::Load(d, parent));
        high = hn::Min(high, hn::Load(d, parent + lanes));
      }
      hn::Store(low, d, cells + cell);
      hn::Store(high, d, cells + cell + lanes);
      if constexpr (kNarrow) {
        cost = hn::Add(
            cost, hn::Add(products(low, weights + cell), products(high, weights + cell + lanes)));
      }
    }
  }
  return hn::GetLane(hn::SumOfLanes(Sums(), cost));
}

}  // namespace

SweepTotals sweep_grid(const Grid& grid, bool full, const u32* chosen, u32 chosen_count,
                       u32* cells) {
  const u64 keys = seed_tiles(grid, full, chosen, chosen_count, cells);
  return grid.narrow ? SweepTotals{pull_from_parents<true>(grid, cells), keys}
                     : SweepTotals{pull_from_parents<false>(grid, cells), 0};
}

u32 list_chosen(const Word* HWY_RESTRICT genome, u32 words, u32* HWY_RESTRICT chosen) {
  // A loop per bit would mispredict at every word. Writing a fixed number of positions, wanted or
  // not, and counting only the wanted ones, does not.
  constexpr u32 kBurst = 6;
  constexpr u64 kNeverZero = u64{1} << 63;  // Spares the compiler a branch.
  u32 count = 0;
  for (u32 word = 0; word < words; word += 2) {
    u64 bits = genome[word] | (word + 1 < words ? u64{genome[word + 1]} << kWordBits : 0);
    u32* out = chosen + count;
    count += static_cast<u32>(std::popcount(bits));
    do {
      for (u32 i = 0; i < kBurst; ++i) {
        *out++ = (word * kWordBits) + static_cast<u32>(std::countr_zero(bits | kNeverZero));
        bits &= bits - 1;
      }
    } while (bits != 0);
  }
  return count;
}

}  // namespace fabevo::lattice::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace fabevo::lattice::simd {

HWY_EXPORT(sweep_grid);
HWY_EXPORT(list_chosen);

SweepTotals sweep_grid(const Grid& grid, bool full, const u32* chosen, u32 chosen_count,
                       u32* cells) {
  return HWY_DYNAMIC_DISPATCH(sweep_grid)(grid, full, chosen, chosen_count, cells);
}

u32 list_chosen(const Word* genome, u32 words, u32* chosen) {
  return HWY_DYNAMIC_DISPATCH(list_chosen)(genome, words, chosen);
}

}  // namespace fabevo::lattice::simd
#endif
