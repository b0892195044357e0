#pragma once

#include <span>
#include <vector>

#include "kernels/common/aligned_vector.hpp"
#include "kernels/problems/lattice/data.hpp"

namespace fabevo::lattice {

struct Views;

/// Owns the arrays behind Grid, which says what each holds.
struct GridArrays {
  u32 tiles = 0;
  u32 levels = 0;
  u32 base_key = 0;
  bool narrow = false;
  std::vector<u32> cell;
  std::vector<u32> key;
  AlignedVector<u32> cell_weight;
  AlignedVector<u32> lane_blocks;
  std::vector<u32> lane_parents;
  std::vector<u32> parent_begin;
  std::vector<u32> parents;
  std::vector<u32> view_begin;
  std::vector<u32> level_begin;
  std::vector<u32> level_tiles;

  template <class Uploader>
  [[nodiscard]] Grid kernel_data(Uploader& upload) const {
    return {.tiles = tiles,
            .levels = levels,
            .base_key = base_key,
            .narrow = narrow,
            .cell = upload(cell),
            .key = upload(key),
            .cell_weight = upload(cell_weight),
            .lane_blocks = upload(lane_blocks),
            .lane_parents = upload(lane_parents),
            .parent_begin = upload(parent_begin),
            .parents = upload(parents),
            .view_begin = upload(view_begin),
            .level_begin = upload(level_begin),
            .level_tiles = upload(level_tiles)};
  }
};

/// Returns a grid of no tiles if the views would leave most of it empty.
GridArrays build_grid(const Views& views, std::span<const u32> rank);

}  // namespace fabevo::lattice
