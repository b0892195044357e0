// The view-selection problem as the kernels see it: pointers into host or device memory.
//
// A genome has one bit per view, set if the view is materialized. Bits past the last view are zero.
#pragma once

#include "kernels/common/genome.hpp"
#include "kernels/common/score.hpp"
#include "kernels/problems/lattice/tuning.hpp"

namespace fabevo::lattice {

/// Views per block, blocks per group, and cells per tile: the width of a warp.
inline constexpr u32 kTileWidth = 32;

/// Whether a view answers a query. Both are given by their columns and all that those roll up to.
FABEVO_HD bool answers(u64 view, u64 query) { return (query & ~view) == 0; }

/// A three-level tree that finds the queries that a view answers without trying them all. Views are
/// sorted by columns, so neighbours share many, and a view that lacks a shared column answers none
/// of those neighbours. Each array is padded to a multiple of kTileWidth with all columns set.
struct SubsetIndex {
  u32 blocks;
  u32 groups;
  const u64* columns;       ///< Per view.
  const u64* block_shared;  ///< Per kTileWidth views: the columns that they all have.
  const u64* group_shared;  ///< Per kTileWidth blocks: the columns that they all have.
};

/// The full lattice, for when the listed views fill most of it. It is cut into tiles of kTileWidth
/// cells: the lane is the view's place in the first few dimensions, the tile its place in the rest.
/// Cells hold keys, which are ordered as rows are: the rows themselves if `narrow`, else ranks.
struct Grid {
  u32 tiles;  ///< Zero if the views are too sparse for a grid.
  u32 levels;
  u32 base_key;
  bool narrow;              ///< Rows and cell weights fit in 32 bits, and any cost in 64.
  const u32* cell;          ///< Per view, ascending. Views with equal columns share a cell.
  const u32* key;           ///< Per view.
  const u32* cell_weight;   ///< Per cell, if narrow.
  const u32* lane_blocks;   ///< Per lane, a tile: zero in the lanes that it answers, else all ones.
  const u32* lane_parents;  ///< Per lane: a bit for each lane one step finer.
  const u32* parent_begin;  ///< CSR offsets into `parents`, tiles + 1 of them.
  const u32* parents;       ///< The tiles one step finer, all of which have higher numbers.
  const u32* view_begin;    ///< CSR offsets into views, tiles + 1 of them.
  const u32* level_begin;   ///< CSR offsets into `level_tiles`, levels + 1 of them.
  const u32* level_tiles;   ///< Tiles, finest level first. Parents are on earlier levels.
};

/// A view that the local search may try.
struct Candidate {
  static constexpr u32 kAlways = ~u32{0};  ///< A probability of one.

  u32 view;
  u32 probability_u32;  ///< The probability that a search tries it, times 2^32.
};

/// The lattice: pointers into host or device memory, and scalars. A view's *rank* is its place in
/// order of rows. The fact table has rank `views`.
struct Data {
  u32 views;
  u128 budget;
  u64 update_weight;
  u64 required_dimensions;  ///< Each of these must occur in a chosen view.
  const u64* rows;          ///< Per view.
  const u64* space;   ///< Per view: what it takes of the budget, which is its rows or its bytes.
  const u64* weight;  ///< Per view: how often it is queried, in fixed point.
  const u64* dimensions;  ///< Per view: the required dimensions that occur in it.
  const u32* rank;        ///< Per view.
  const u32* view_at;     ///< Per rank.
  const u64* scan_rows;   ///< Per rank, and the fact table: rows, but at most the fact table's.
  const Word* kept;       ///< A genome of the views that must be chosen.
  SubsetIndex subset_index;
  Grid grid;

  // The local search shifts weights and rows by these, so that its sums just fit in 62 bits.
  u32 weight_shift;
  u32 rows_shift;
  /// The Lagrange multiplier of a unit of the budget, in the search's units.
  double budget_multiplier;
  u32 candidate_count;
  u32 cover_count;
  const Candidate* candidates;
  const u32* cover;  ///< Small views that together have every required dimension.

  SearchTuning tuning;

  [[nodiscard]] FABEVO_HD u32 genome_words() const { return words_for_bits(views); }
};

/// What the chosen views add up to, apart from cost.
struct Usage {
  u128 space = 0;
  u64 dimensions = 0;
  bool lacks_kept = false;
};

/// The violation is twice the space over budget, plus one if a dimension or kept view is missing.
FABEVO_HD Score make_score(const Data& data, u128 cost, const Usage& usage) {
  const u128 over = usage.space > data.budget ? usage.space - data.budget : 0;
  const bool incomplete = usage.lacks_kept || usage.dimensions != data.required_dimensions;
  const auto capped = static_cast<u64>(hd::min(over, u128{1} << 62));
  return {(2 * capped) + (incomplete ? 1 : 0), static_cast<u64>(cost >> 64),
          static_cast<u64>(cost)};
}

FABEVO_HD u128 cost_of(const Score& score) { return (u128{score.primary} << 64) | score.secondary; }
FABEVO_HD u64 space_over_budget(const Score& score) { return score.violation / 2; }
FABEVO_HD bool is_incomplete(const Score& score) { return score.violation % 2 != 0; }

}  // namespace fabevo::lattice
