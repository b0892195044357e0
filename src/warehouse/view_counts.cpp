#include "src/warehouse/view_counts.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "fabevo/error.hpp"

namespace fabevo::warehouse {
namespace {

/// The most views that are counted if there is no log.
constexpr std::size_t kMaxViews = std::size_t{1} << 20;
/// With a log and --dimensions, a cube of up to this many views is still counted whole, so that it
/// can serve other logs too.
constexpr std::size_t kMaxViewsWithLog = 4096;
/// The unions of queried views that are counted. Each takes about as long as reading a column does.
constexpr std::size_t kMaxUnions = 2048;

std::vector<Cube> make_cubes(const sql::Star& star, const RollUps& roll_ups,
                             const std::set<LevelSet>& queried) {
  std::vector<std::string> names;
  for (const sql::Level& level : star.levels) names.push_back(level.name);
  std::vector<Cube> cubes;
  for (std::vector<u32>& members :
       pack_cubes(static_cast<u32>(names.size()), {queried.begin(), queried.end()}))
    cubes.emplace_back(std::move(members), names, roll_ups);
  return cubes;
}

/// A view is listed once, in the first cube that has its levels.
bool belongs_to(const LevelSet& view, const Cube& cube, std::span<const Cube> cubes) {
  const auto first = std::ranges::find_if(
      cubes, [&](const Cube& candidate) { return candidate.schema().has_all(view); });
  return first != cubes.end() && &*first == &cube;
}

}  // namespace

void cut_roll_ups(const std::vector<u32>& levels, RollUps& roll_ups) {
  while (levels.size() <= lattice::kMaxColumnsAmongCubes) {
    const LevelSet view = lattice::with_coarser(levels, roll_ups);
    if (view.size() <= lattice::kMaxColumnsAmongCubes) return;
    roll_ups.erase(std::ranges::find_if(roll_ups, [&](const auto& step) {
      return std::ranges::binary_search(view, step.first) &&
             std::ranges::count(levels, step.second) == 0;
    }));
  }
}

CountedViews count_views(Facts& facts, const sql::Star& star, const LevelProfile& profile,
                         const std::set<LevelSet>& queried, bool may_count_all, ThreadPool& pool,
                         const StopToken& stop,
                         const std::function<void(const CountingProgress&)>& on_progress) {
  const std::vector<Cube> cubes = make_cubes(star, profile.roll_ups, queried);
  std::optional<std::vector<u64>> whole;
  if (may_count_all && star.levels.size() <= lattice::kMaxColumns)
    whole = cubes.front().all_views(queried.empty() ? kMaxViews : kMaxViewsWithLog);
  if (may_count_all && !whole && queried.empty()) {
    throw InputError(
        fmt::format("--dimensions: these have more than {} views; leave out a dimension or a "
                    "level, or give --queries",
                    kMaxViews));
  }
  CountedViews result;
  result.is_whole = whole.has_value();
  for (const Cube& cube : cubes) {
    const lattice::Schema& schema = cube.schema();
    std::set<u64> own;
    for (const LevelSet& view : queried) {
      if (belongs_to(view, cube, cubes)) own.insert(schema.closure(view));
    }
    const std::vector<u64> views = whole ? *whole : cube.unions_of(own, profile.values, kMaxUnions);
    std::vector<u64> bits;
    for (u32 level = 0; level < star.levels.size(); ++level) bits.push_back(schema.bit(level));
    const ViewCardinalities scanned = count_view_rows(facts, bits, views, pool, stop, on_progress);
    for (std::size_t i = 0; i < views.size(); ++i) {
      LevelSet levels = schema.columns_in(views[i]);
      std::ranges::sort(levels);
      if (!belongs_to(levels, cube, cubes)) continue;
      const bool is_union =
          !whole && !own.contains(views[i]) && schema.finest_in(views[i]).size() > 1;
      result.views.push_back(
          {result.cubes, cube.name_of(views[i]), std::move(levels), is_union, scanned.views[i]});
    }
    result.facts = scanned.facts;
    ++result.cubes;
  }
  return result;
}

}  // namespace fabevo::warehouse
