// Which views of a star are worth counting, and their rows.
#pragma once

#include "src/warehouse/dependencies.hpp"

namespace fabevo::warehouse {

/// The levels of a view and all that they roll up to: places in Star::levels, in ascending order.
using LevelSet = std::vector<u32>;

/// A view, and its rows.
struct CountedView {
  u32 cube;
  std::string name;
  LevelSet levels;
  bool is_union;  ///< Whether it was counted only as a union of queried views.
  Count count;
};

/// The views of all the cubes.
struct CountedViews {
  u64 facts = 0;
  u32 cubes = 0;
  bool is_whole = false;  ///< Whether they are all the views that there are.
  std::vector<CountedView> views;
};

/// Drops roll-ups until these levels, with all that they still roll up to, fit in one of several
/// cubes. Nothing is dropped if that cannot help.
void cut_roll_ups(const std::vector<u32>& levels, RollUps& roll_ups);

/// Counts the `queried` views and their unions, or with `may_count_all` every view of a cube that
/// is small enough. Beyond 64 levels there are several cubes, each of which takes a scan, and a
/// view that fits in none is left out. Throws InputError and Interrupted.
CountedViews count_views(Facts& facts, const sql::Star& star, const LevelProfile& profile,
                         const std::set<LevelSet>& queried, bool may_count_all, ThreadPool& pool,
                         const StopToken& stop,
                         const std::function<void(const CountingProgress&)>& on_progress);

}  // namespace fabevo::warehouse
