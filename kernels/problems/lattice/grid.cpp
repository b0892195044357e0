#include "kernels/problems/lattice/grid.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <optional>

#include "kernels/problems/lattice/problem.hpp"

namespace fabevo::lattice {
namespace {

constexpr std::size_t kMaxCellsPerView = 8;
constexpr std::size_t kMaxAxisStates = 256;
constexpr u64 kMax32 = std::numeric_limits<u32>::max();

/// The states that some columns take among the listed views, and which is one step finer than
/// which.
class Axis {
 public:
  /// Returns nothing if there are more than `max_states`.
  static std::optional<Axis> over(u64 mask, const Views& views, std::size_t max_states) {
    Axis axis(mask);
    for (const u64 columns : views.columns) {
      const auto place = std::ranges::lower_bound(axis.states_, columns & mask);
      if (place != axis.states_.end() && *place == (columns & mask)) continue;
      if (axis.states_.size() == max_states) return std::nullopt;
      axis.states_.insert(place, columns & mask);
    }
    axis.link();
    return axis;
  }

  [[nodiscard]] u32 size() const { return static_cast<u32>(states_.size()); }
  [[nodiscard]] const std::vector<u32>& parents(u32 state) const { return parents_[state]; }
  [[nodiscard]] bool reaches(u32 from, u32 to) const { return answers(states_[from], states_[to]); }

  [[nodiscard]] u32 state_of(u64 columns) const {
    return static_cast<u32>(std::ranges::lower_bound(states_, columns & mask_) - states_.begin());
  }

 private:
  explicit Axis(u64 mask) : mask_(mask) {}

  // A finer state has more bits and so sorts later: direct parents are met before their own.
  void link() {
    parents_.resize(size());
    for (u32 state = 0; state < size(); ++state) {
      for (u32 finer = state + 1; finer < size(); ++finer) {
        const auto is_below = [&](u32 parent) { return reaches(finer, parent); };
        if (reaches(finer, state) && std::ranges::none_of(parents_[state], is_below)) {
          parents_[state].push_back(finer);
        }
      }
    }
  }

  u64 mask_;
  std::vector<u64> states_;
  std::vector<std::vector<u32>> parents_;
};

/// The lane axis, which takes as many leading dimensions as fit a tile, then one axis for each
/// other dimension. Empty if the grid would be too sparse.
std::vector<Axis> choose_axes(const Views& views) {
  std::vector<Axis> axes;
  auto dimension = views.dimension_columns.begin();
  const auto last = views.dimension_columns.end();
  u64 lane_mask = 0;
  while (dimension != last && Axis::over(lane_mask | *dimension, views, kTileWidth)) {
    lane_mask |= *dimension++;
  }
  if (auto lanes = Axis::over(lane_mask, views, kTileWidth)) axes.push_back(std::move(*lanes));

  const std::size_t max_cells =
      kMaxCellsPerView * std::max<std::size_t>(views.rows.size(), kTileWidth);
  for (std::size_t cells = kTileWidth; dimension != last; ++dimension) {
    auto axis = Axis::over(*dimension, views, std::min(kMaxAxisStates, max_cells / cells));
    if (!axis) return {};
    cells *= axis->size();
    axes.push_back(std::move(*axis));
  }
  return axes;
}

void link_lanes(const Axis& lanes, GridArrays& grid) {
  grid.lane_blocks.resize(std::size_t{kTileWidth} * kTileWidth, ~u32{0});
  grid.lane_parents.resize(kTileWidth);
  for (u32 lane = 0; lane < lanes.size(); ++lane) {
    for (u32 other = 0; other < lanes.size(); ++other) {
      if (lanes.reaches(lane, other)) grid.lane_blocks[(lane * kTileWidth) + other] = 0;
    }
    for (const u32 parent : lanes.parents(lane)) set_bit(&grid.lane_parents[lane], parent);
  }
}

void link_tiles(std::span<const Axis> axes, GridArrays& grid) {
  grid.tiles = 1;
  for (const Axis& axis : axes) grid.tiles *= axis.size();
  grid.parent_begin.push_back(0);
  for (u32 tile = 0; tile < grid.tiles; ++tile) {
    u32 stride = 1;
    for (const Axis& axis : axes) {
      const u32 state = tile / stride % axis.size();
      for (const u32 parent : axis.parents(state)) {
        grid.parents.push_back(tile + ((parent - state) * stride));
      }
      stride *= axis.size();
    }
    grid.parent_begin.push_back(static_cast<u32>(grid.parents.size()));
  }
}

void sort_tiles_by_level(GridArrays& grid) {
  std::vector<u32> level(grid.tiles);
  for (u32 tile = grid.tiles; tile-- > 0;) {
    for (u32 p = grid.parent_begin[tile]; p < grid.parent_begin[tile + 1]; ++p) {
      level[tile] = std::max(level[tile], level[grid.parents[p]] + 1);
    }
  }
  grid.levels = std::ranges::max(level) + 1;
  grid.level_tiles.resize(grid.tiles);
  std::iota(grid.level_tiles.begin(), grid.level_tiles.end(), 0);
  std::ranges::stable_sort(grid.level_tiles, {}, [&](u32 tile) { return level[tile]; });
  grid.level_begin.resize(grid.levels + 1);
  for (const u32 own : level) ++grid.level_begin[own + 1];
  std::partial_sum(grid.level_begin.begin(), grid.level_begin.end(), grid.level_begin.begin());
}

void place_views(const Views& views, std::span<const Axis> axes, GridArrays& grid) {
  grid.view_begin.resize(grid.tiles + 1);
  for (const u64 columns : views.columns) {
    u32 tile = 0;
    for (std::size_t a = axes.size() - 1; a > 0; --a) {
      tile = (tile * axes[a].size()) + axes[a].state_of(columns);
    }
    grid.cell.push_back((tile * kTileWidth) + axes[0].state_of(columns));
    ++grid.view_begin[tile + 1];
  }
  std::partial_sum(grid.view_begin.begin(), grid.view_begin.end(), grid.view_begin.begin());
}

void choose_keys(const Views& views, std::span<const u32> rank, GridArrays& grid) {
  std::vector<u64> cell_weight(std::size_t{grid.tiles} * kTileWidth);
  u128 worst_cost = 0;
  for (std::size_t view = 0; view < rank.size(); ++view) {
    cell_weight[grid.cell[view]] += views.weight[view];
    worst_cost += u128{views.weight[view]} * views.base_rows;
  }
  // A narrow sweep adds up the keys for the space, so they must be what the budget counts.
  grid.narrow = views.bytes.empty() &&
                std::max({views.base_rows, std::ranges::max(views.rows),
                          std::ranges::max(cell_weight)}) <= kMax32 &&
                (worst_cost >> 64) == 0;
  if (grid.narrow) {
    grid.base_key = static_cast<u32>(views.base_rows);
    grid.key.assign(views.rows.begin(), views.rows.end());
    grid.cell_weight.assign(cell_weight.begin(), cell_weight.end());
  } else {
    grid.base_key = static_cast<u32>(rank.size());
    grid.key.assign(rank.begin(), rank.end());
  }
}

}  // namespace

GridArrays build_grid(const Views& views, std::span<const u32> rank) {
  GridArrays grid;
  const std::vector<Axis> axes = choose_axes(views);
  if (axes.empty()) return grid;
  link_lanes(axes.front(), grid);
  link_tiles(std::span(axes).subspan(1), grid);
  sort_tiles_by_level(grid);
  place_views(views, axes, grid);
  choose_keys(views, rank, grid);
  return grid;
}

}  // namespace fabevo::lattice
