// Scores a dense lattice by dynamic programming: carries the least key down it, a tile of cells at
// a time.
#include <algorithm>
#include <array>
#include <bit>
#include <span>

#include "kernels/backends/cpu/warp_targets.hpp"
#include "kernels/problems/lattice/cpu_simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/problems/lattice/cpu_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace fabevo::lattice::simd::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

using Keys = hn::CappedTag<u32, kTileWidth>;
constexpr std::size_t kLanes = hn::MaxLanes(Keys());

/// The keys of a tile, in registers.
using Tile = std::array<hn::Vec<Keys>, kTileWidth / kLanes>;

#if HWY_TARGET == HWY_SCALAR
using Sums = hn::CappedTag<u64, 1>;

HWY_INLINE hn::Vec<Sums> products(hn::Vec<Keys> keys, const u32* weights) {
  return hn::MulEven(keys, hn::Load(Keys(), weights));
}

#else
using Sums = hn::Repartition<u64, Keys>;

HWY_INLINE hn::Vec<Sums> products(hn::Vec<Keys> keys, const u32* weights) {
  const auto odd_keys = hn::BitCast(Keys(), hn::ShiftRight<32>(hn::BitCast(Sums(), keys)));
  return hn::Add(hn::MulEven(keys, hn::Load(Keys(), weights)),
                 hn::MulEven(odd_keys, hn::LoadU(Keys(), weights + 1)));
}

#endif

/// Lowers the cells of a tile that the chosen views of a run answer, and adds up their keys.
HWY_INLINE void offer_views(const SweepOrder::ViewRun& run, const Word* genome,
                            const u32* lane_blocks, Tile& tile, u64& keys) {
  // A loop over the chosen views would mispredict at most tiles. So they go a few at a time, and
  // once they have run out, the entry for no view is offered.
  constexpr u32 kBurst = 3;
  const Keys d;
  const u64 words = genome[run.first_word] | (u64{genome[run.last_word]} << kWordBits);
  u64 chosen = (words >> run.shift) & run.mask;
  do {
    HWY_UNROLL(3)
    for (u32 i = 0; i < kBurst; ++i, chosen &= chosen - 1) {
      const std::size_t place =
          static_cast<unsigned>(std::countr_zero(chosen | (u64{1} << kWordBits)));
      const auto key = hn::Set(d, run.key[place]);
      keys += run.key[place];
      const u32* blocked = lane_blocks + run.lane[place];
      for (std::size_t v = 0; v < tile.size(); ++v)
        tile[v] = hn::Min(tile[v], hn::Or(key, hn::Load(d, blocked + (v * kLanes))));
    }
  } while (chosen != 0);
}

}  // namespace

SweepTotals sweep_grid(const SweepOrder& order, const Word* genome, u32* HWY_RESTRICT cells) {
  const Keys d;
  const SweepOrder::ViewRun* run = order.runs.data();
  const u32* parent = order.parents.data();
  const u32* weights = order.weights.data();
  const u32* lane_blocks = order.lane_blocks.data();
  const bool narrow = !order.weights.empty();
  auto cost = hn::Zero(Sums());
  u64 keys = 0;
  for (std::size_t lane = 0; lane < kTileWidth; lane += kLanes)
    hn::Store(hn::Set(d, order.base_key), d, cells + order.base_cell + lane);
  // The tiles of a level have about as many parents, which makes the loop over them predictable.
  for (const auto [first_cell, runs, parents] : order.tiles) {
    Tile tile;
    const u32* end = parent + parents;
    for (std::size_t v = 0; v < tile.size(); ++v)
      tile[v] = hn::Load(d, cells + *parent + (v * kLanes));
    while (++parent != end) {
      const u32* above = cells + *parent;
      for (std::size_t v = 0; v < tile.size(); ++v)
        tile[v] = hn::Min(tile[v], hn::Load(d, above + (v * kLanes)));
    }
    offer_views(*run++, genome, lane_blocks, tile, keys);
    for (u32 more = runs - 1; HWY_UNLIKELY(more != 0); --more)
      offer_views(*run++, genome, lane_blocks, tile, keys);
    for (std::size_t v = 0; v < tile.size(); ++v)
      hn::Store(tile[v], d, cells + first_cell + (v * kLanes));
    if (!narrow) continue;
    for (std::size_t v = 0; v < tile.size(); ++v, weights += kLanes)
      cost = hn::Add(cost, products(tile[v], weights));
  }
  return {hn::GetLane(hn::SumOfLanes(Sums(), cost)), narrow ? keys : 0};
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

namespace {

SweepOrder::ViewRun run_of(const Grid& grid, u32 first, u32 count) {
  SweepOrder::ViewRun run{first / kWordBits,
                          (first + std::max(count, 1U) - 1) / kWordBits,
                          first % kWordBits,
                          static_cast<u32>((u64{1} << count) - 1),
                          {},
                          {}};
  run.lane.fill(kTileWidth * kTileWidth);
  for (u32 i = 0; i < count; ++i) {
    run.key[i] = grid.key[first + i];
    run.lane[i] = static_cast<std::uint16_t>(grid.cell[first + i] % kTileWidth * kTileWidth);
  }
  return run;
}

}  // namespace

SweepOrder::SweepOrder(const Grid& grid)
    : base_key(grid.base_key),
      base_cell(grid.tiles * kTileWidth),
      lane_blocks(grid.lane_blocks, grid.lane_blocks + (std::size_t{kTileWidth} * kTileWidth)) {
  lane_blocks.resize(lane_blocks.size() + kTileWidth, ~u32{0});
  for (const u32 tile : std::span(grid.level_tiles, grid.tiles)) {
    const std::size_t runs_before = runs.size();
    const u32 end = grid.view_begin[tile + 1];
    for (u32 first = grid.view_begin[tile]; first < end; first += kWordBits)
      runs.push_back(run_of(grid, first, std::min(end - first, kWordBits)));
    if (runs.size() == runs_before) runs.push_back(run_of(grid, 0, 0));
    const std::size_t parents_before = parents.size();
    for (u32 p = grid.parent_begin[tile]; p < grid.parent_begin[tile + 1]; ++p)
      parents.push_back(grid.parents[p] * kTileWidth);
    if (parents.size() == parents_before) parents.push_back(base_cell);
    tiles.push_back({tile * kTileWidth, static_cast<u32>(runs.size() - runs_before),
                     static_cast<u32>(parents.size() - parents_before)});
    if (grid.narrow) {
      std::copy_n(grid.cell_weight + tiles.back().first_cell, kTileWidth,
                  std::back_inserter(weights));
    }
  }
  if (grid.narrow) weights.push_back(0);
}

HWY_EXPORT(sweep_grid);
HWY_EXPORT(list_chosen);

SweepTotals sweep_grid(const SweepOrder& order, const Word* genome, u32* cells) {
  return HWY_DYNAMIC_DISPATCH(sweep_grid)(order, genome, cells);
}

u32 list_chosen(const Word* genome, u32 words, u32* chosen) {
  return HWY_DYNAMIC_DISPATCH(list_chosen)(genome, words, chosen);
}

}  // namespace fabevo::lattice::simd
#endif
