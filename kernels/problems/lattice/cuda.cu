#include "kernels/backends/cuda/device_evaluator.hpp"
#include "kernels/backends/cuda/team_kernel.cuh"
#include "kernels/problems/lattice/local_search.hpp"
#include "kernels/problems/lattice/problem.hpp"
#include "kernels/problems/lattice/speculation.cuh"

namespace fabevo::lattice {
namespace {

using cuda::BlockTeam;

/// The least key that answers this lane's cell, among the chosen views of the tile itself.
__device__ u32 least_key_within(const Grid& grid, const Word* genome, u32 tile) {
  u32 key = grid.base_key;
  const u32 end = grid.view_begin[tile + 1];
  for (u32 start = grid.view_begin[tile]; start < end; start += kTileWidth) {
    const u32 mine = start + BlockTeam::lane();
    const u32 chosen = __ballot_sync(cuda::kWholeWarp, mine < end && test_bit(genome, mine));
    for_each_bit(chosen, start, [&](u32 view) {
      const u32* blocked = grid.lane_blocks + (grid.cell[view] % kTileWidth * kTileWidth);
      key = hd::min(key, grid.key[view] | blocked[BlockTeam::lane()]);
    });
  }
  return key;
}

/// Carries the least key down the grid: a level at a time, a warp per tile, a lane per cell.
/// Returns this thread's part of the query cost if the grid is narrow.
__device__ u64 sweep_grid(const Grid& grid, const Word* genome, u32* cells) {
  const u32 lane = BlockTeam::lane();
  u64 cost = 0;
  for (u32 level = 0; level < grid.levels; ++level) {
    const u32 end = grid.level_begin[level + 1];
    for (u32 i = grid.level_begin[level] + BlockTeam::warp(); i < end; i += BlockTeam::warps()) {
      const u32 tile = grid.level_tiles[i];
      u32 key = least_key_within(grid, genome, tile);
#pragma unroll 1
      for (u32 p = grid.parent_begin[tile]; p < grid.parent_begin[tile + 1]; ++p) {
        key = hd::min(key, cells[(grid.parents[p] * kTileWidth) + lane]);
      }
      cells[(tile * kTileWidth) + lane] = key;
      if (grid.narrow) cost += u64{key} * grid.cell_weight[(tile * kTileWidth) + lane];
    }
    BlockTeam::sync();
  }
  return cost;
}

/// A block that scores a genome by sweeping the grid.
struct SweepingTeam : BlockTeam {
  /// This keeps it from being an aggregate, which nvcc 12.0 would think constructible from Data.
  __device__ SweepingTeam() {}  // NOLINT(modernize-use-equals-default)

  __device__ friend Score evaluate(SweepingTeam& team, const Data& data, const EvalWorkspace& work,
                                   const Word* genome) {
    u128 cost = sweep_grid(data.grid, genome, work.keys);
    if (!data.grid.narrow || data.update_weight != 0) {
      for_each(data.views, [&](u32 view) {
        if (!data.grid.narrow) {
          cost += u128{data.weight[view]} * data.scan_rows[work.keys[data.grid.cell[view]]];
        }
        if (data.update_weight != 0 && test_bit(genome, view)) {
          cost += u128{data.update_weight} * update_rows(data, genome, work.keys, view);
        }
      });
    }
    cost = team.sum(cost);
    return make_score(data, cost, measure_usage(team, data, genome));
  }
};

cuda::Kernels make_kernels(const Data& data, const cuda::CurrentDevice& device) {
  const TeamSizes teams = team_sizes(data);
  using SweepTask = EvaluateTask<SweepingTeam, Data, EvalWorkspace>;
  return {data.grid.tiles != 0
              ? cuda::score_kernel<SweepTask>(data, device, teams.score)
              : cuda::score_kernel<IndexScoreTask<WarpIndexTeam>>(data, device, teams.score),
          cuda::search_kernel<SearchTask<SpeculatingTeam>>(data, device, teams.search),
          cuda::SearchScoring::kItself};
}

}  // namespace

std::unique_ptr<Evaluator> cuda_evaluator(const Problem& problem, int device) {
  return std::make_unique<cuda::DeviceEvaluator>(problem, device, make_kernels);
}

}  // namespace fabevo::lattice
