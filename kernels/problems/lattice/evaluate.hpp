// The parts of scoring a genome that the cpu and cuda back ends share.
//
// A lattice team is a team (common/team.hpp) with one more loop:
//
//     team.for_each_answered(view, ranks, least, visit)
//
// shares out `visit(query)` for each other view that `view` answers and for which
// ranks[query] >= least. A query goes to the same member in every such loop. `ranks` must be
// readable up to the next multiple of kTileWidth.
#pragma once

#include "kernels/common/arena.hpp"
#include "kernels/common/task.hpp"
#include "kernels/problems/lattice/data.hpp"

namespace fabevo::lattice {

template <class Team>
FABEVO_HD Usage measure_usage(Team& team, const Data& data, const Word* genome) {
  Usage usage;
  u64 missing = 0;
  team.for_each(data.genome_words(), [&](u32 word) {
    missing |= data.kept[word] & ~genome[word];
    for_each_bit(genome[word], word * kWordBits, [&](u32 view) {
      usage.space += data.space[view];
      usage.dimensions |= data.dimensions[view];
    });
  });
  return {team.sum(usage.space), team.bit_or(usage.dimensions), team.bit_or(missing) != 0};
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
      rows = hd::min(rows, data.rows[view]);
    }
    cost += u128{data.weight[view]} * rows;
  });
  cost = team.sum(cost);
  return make_score(data, cost, measure_usage(team, data, genome));
}

/// A rank or a key for each view, or for each cell of the grid.
struct EvalWorkspace {
  FABEVO_HD EvalWorkspace(const Data& data, Arena& arena)
      : keys(arena.take<u32>(std::size_t{hd::max(data.grid.tiles, data.subset_index.blocks)} *
                             kTileWidth)) {}

  u32* keys;
};

/// The task (common/task.hpp) of scoring a genome of any list of views, by offering each chosen
/// view to the queries that it answers.
template <class TeamType>
class IndexScoreTask {
 public:
  using Team = TeamType;
  using Data = lattice::Data;
  using Workspace = EvalWorkspace;

  /// All that one step hands to the next.
  struct State {
    u32 word;  ///< The next word of the genome.
  };

  FABEVO_HD IndexScoreTask(Team& team, const Data& data, const Workspace& work, const Word* genome)
      : team_(team), data_(data), source_(work.keys), genome_(genome) {}

  FABEVO_HD State& state() { return state_; }
  [[nodiscard]] FABEVO_HD bool done() const { return state_.word == data_.genome_words(); }

  FABEVO_HD void start(const Random& /*random*/, u32 /*trials*/) {
    team_.for_each(data_.subset_index.blocks * kTileWidth,
                   [&](u32 view) { source_[view] = data_.views; });
    team_.sync();
  }

  FABEVO_HD u32 step() {
    u32 work = 1;
    for_each_bit(genome_[state_.word], state_.word * kWordBits, [&](u32 view) {
      const u32 rank = data_.rank[view];
      team_.for_each_answered(view, source_, rank + 1, [&](u32 query) { source_[query] = rank; });
      work += data_.subset_index.blocks;
    });
    ++state_.word;
    return work;
  }

  FABEVO_HD Score finish() {
    team_.sync();
    return score_from_sources(team_, data_, genome_, source_);
  }

 private:
  Team& team_;
  const Data& data_;
  u32* source_;
  const Word* genome_;
  State state_{};
};

FABEVO_HD u64 rows_of_key(const Data& data, u32 key) {
  return data.grid.narrow ? key : data.scan_rows[key];
}

/// The rows read to refresh a chosen view. `cells` holds the least key that answers each cell.
FABEVO_HD u64 update_rows(const Data& data, const Word* genome, const u32* cells, u32 view) {
  const Grid& grid = data.grid;
  const u32 cell = grid.cell[view];
  const u32 tile = cell / kTileWidth;
  const u32 lane = cell % kTileWidth;
  u32 key = grid.base_key;
  for_each_bit(grid.lane_parents[lane], tile * kTileWidth,
               [&](u32 parent) { key = hd::min(key, cells[parent]); });
  for (u32 p = grid.parent_begin[tile]; p < grid.parent_begin[tile + 1]; ++p) {
    key = hd::min(key, cells[(grid.parents[p] * kTileWidth) + lane]);
  }
  u32 twin = view;
  while (twin > 0 && grid.cell[twin - 1] == cell) --twin;
  for (; twin < data.views && grid.cell[twin] == cell; ++twin) {
    if (twin != view && test_bit(genome, twin)) key = hd::min(key, grid.key[twin]);
  }
  return rows_of_key(data, key);
}

}  // namespace fabevo::lattice
