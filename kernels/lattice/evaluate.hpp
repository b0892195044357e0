// The parts of scoring a genome that the cpu and cuda back ends share.
//
// A lattice team is a team (common/team.hpp) with one more loop:
//
//     team.for_each_answered(view, ranks, least, visit)
//
// shares out `visit(query)` for each other view that `view` answers and for which
// ranks[query] >= least. A query goes to the same member in every such loop. `ranks` must be
// readable up to the next multiple of kFanOut.
#pragma once

#include "kernels/lattice/data.hpp"

namespace fabevo::lattice {

template <class Team>
FABEVO_HD Usage measure_usage(Team& team, const Data& data, const Word* genome) {
  Usage usage;
  u64 missing = 0;
  team.for_each(data.genome_words(), [&](u32 word) {
    missing |= data.kept[word] & ~genome[word];
    for_each_bit(genome[word], word * kWordBits, [&](u32 view) {
      usage.rows += data.rows[view];
      usage.dimensions |= data.dimensions[view];
    });
  });
  return {team.sum(usage.rows), team.bit_or(usage.dimensions), team.bit_or(missing) != 0};
}

/// Scores a genome, given the rank of each view's smallest source other than itself.
template <class Team>
FABEVO_HD Score score_from_sources(Team& team, const Data& data, const Word* genome,
                                   const u32* source) {
  u128 cost = 0;
  team.for_each(data.views, [&](u32 view) {
    u64 rows = data.scan_rows[source[view]];
    if (test_bit(genome, view)) {
      cost += u128{data.update_weight} * rows;
      rows = lesser(rows, data.rows[view]);
    }
    cost += u128{data.weight[view]} * rows;
  });
  cost = team.sum(cost);
  return make_score(data, cost, measure_usage(team, data, genome));
}

/// Scores a genome of any list of views, by offering each chosen view to the queries it answers.
/// `source` is scratch for data.tree.blocks * kFanOut ranks.
template <class Team>
FABEVO_HD Score evaluate_by_tree(Team& team, const Data& data, const Word* genome, u32* source) {
  team.for_each(data.tree.blocks * kFanOut, [&](u32 view) { source[view] = data.views; });
  team.sync();
  for (u32 word = 0; word < data.genome_words(); ++word) {
    for_each_bit(genome[word], word * kWordBits, [&](u32 view) {
      const u32 rank = data.rank[view];
      team.for_each_answered(view, source, rank + 1, [&](u32 query) { source[query] = rank; });
    });
  }
  team.sync();
  return score_from_sources(team, data, genome, source);
}

FABEVO_HD u64 rows_of_key(const Data& data, u32 key) {
  return data.grid.narrow ? key : data.scan_rows[key];
}

/// The rows read to refresh a chosen view. `cells` holds the least key that answers each cell.
FABEVO_HD u64 update_rows(const Data& data, const Word* genome, const u32* cells, u32 view) {
  const Grid& grid = data.grid;
  const u32 cell = grid.cell[view];
  const u32 tile = cell / kFanOut;
  const u32 lane = cell % kFanOut;
  u32 key = grid.base_key;
  for_each_bit(grid.lane_parents[lane], tile * kFanOut,
               [&](u32 parent) { key = lesser(key, cells[parent]); });
  for (u32 p = grid.parent_begin[tile]; p < grid.parent_begin[tile + 1]; ++p) {
    key = lesser(key, cells[(grid.parents[p] * kFanOut) + lane]);
  }
  u32 twin = view;
  while (twin > 0 && grid.cell[twin - 1] == cell) --twin;
  for (; twin < data.views && grid.cell[twin] == cell; ++twin) {
    if (twin != view && test_bit(genome, twin)) key = lesser(key, grid.key[twin]);
  }
  return rows_of_key(data, key);
}

}  // namespace fabevo::lattice
