#include "src/warehouse/dependencies.hpp"

#include <algorithm>
#include <map>
#include <numeric>

namespace fabevo::warehouse {
namespace {

/// A column whose values hardly repeat determines every other by chance. So a dependency counts
/// only if a value has this many facts on average.
constexpr u64 kMinFactsPerValue = 4;

/// The join to the facts through which a table is reached, or zero for the facts.
u32 branch_of(const sql::Star& star, u32 join) {
  while (star.joins[join].parent != 0) join = star.joins[join].parent;
  return join;
}

/// Whether `key` is all of a join's key or reference, and `column` is reached through that join.
bool is_key_for(const sql::Star& star, const sql::StarColumn& key, const sql::StarColumn& column) {
  for (u32 number = 1; number < star.joins.size(); ++number) {
    const sql::Join& join = star.joins[number];
    const auto& [own, reference] = *join.columns.begin();
    const bool is_key =
        key == sql::StarColumn{number, own} || key == sql::StarColumn{join.parent, reference};
    if (join.columns.size() == 1 && is_key && star.descends_from(column.join, number)) return true;
  }
  return false;
}

/// Per level: whether it leads to each other level.
using Steps = std::vector<std::vector<bool>>;

/// The transitive reduction of an acyclic graph. Each level comes in `order` before all that it has
/// a step to.
RollUps reduce(std::span<const u32> order, const Steps& steps) {
  RollUps kept;
  std::vector<std::set<u32>> reach(order.size());
  for (std::size_t i = order.size(); i-- > 0;) {
    for (const u32 coarser : order.subspan(i + 1)) {
      if (!steps[order[i]][coarser] || !reach[order[i]].insert(coarser).second) continue;
      kept.emplace_back(order[i], coarser);
      reach[order[i]].insert(reach[coarser].begin(), reach[coarser].end());
    }
  }
  std::ranges::sort(kept);
  return kept;
}

/// The levels that each scan counts. Those of one branch stay together, if they fit.
std::vector<std::vector<u32>> levels_by_scan(const sql::Star& star) {
  std::map<u32, std::vector<u32>> branches;
  for (u32 level = 0; level < star.levels.size(); ++level)
    branches[branch_of(star, star.levels[level].column.join)].push_back(level);
  std::vector<std::vector<u32>> scans;
  for (const auto& [branch, levels] : branches) {
    if (scans.empty() || scans.back().size() + levels.size() > lattice::kMaxColumns)
      scans.emplace_back();
    for (const u32 level : levels) {
      if (scans.back().size() == lattice::kMaxColumns) scans.emplace_back();
      scans.back().push_back(level);
    }
  }
  return scans;
}

/// The distinct values of pairs of levels within a branch, and of each level paired with itself.
struct PairCounts {
  u64 facts = 0;
  std::map<std::pair<u32, u32>, Count> counts;  ///< The lower level comes first.
};

PairCounts count_pairs(Facts& facts, const sql::Star& star, ThreadPool& pool, const StopToken& stop,
                       const std::function<void(const CountingProgress&)>& on_progress) {
  const auto branch = [&](u32 level) { return branch_of(star, star.levels[level].column.join); };
  PairCounts found;
  for (const std::vector<u32>& levels : levels_by_scan(star)) {
    std::vector<u64> bits(star.levels.size());
    std::vector<u64> views;
    std::vector<std::pair<u32, u32>> pairs;
    for (std::size_t i = 0; i < levels.size(); ++i) {
      bits[levels[i]] = u64{1} << i;
      for (const u32 other : std::span(levels).first(i + 1)) {
        if (branch(other) != branch(levels[i])) continue;
        views.push_back(bits[other] | bits[levels[i]]);
        pairs.emplace_back(other, levels[i]);
      }
    }
    const ViewCardinalities scanned = count_view_rows(facts, bits, views, pool, stop, on_progress);
    found.facts = scanned.facts;
    for (std::size_t i = 0; i < pairs.size(); ++i) found.counts[pairs[i]] = scanned.views[i];
  }
  return found;
}

}  // namespace

LevelProfile profile_levels(Facts& facts, const sql::Star& star, ThreadPool& pool,
                            const StopToken& stop,
                            const std::function<void(const CountingProgress&)>& on_progress) {
  const std::size_t count = star.levels.size();
  const auto column = [&](std::size_t level) -> const sql::StarColumn& {
    return star.levels[level].column;
  };
  const PairCounts pairs = count_pairs(facts, star, pool, stop, on_progress);
  LevelProfile profile;
  for (u32 level = 0; level < count; ++level)
    profile.values.push_back(pairs.counts.at({level, level}).rows);
  const auto holds_in_data = [&](u32 a, u32 b) {
    const auto pair = pairs.counts.find({std::min(a, b), std::max(a, b)});
    // A constant follows from any column. Only the test for a match is put with its table's
    // columns.
    return pair != pairs.counts.end() && pair->second.exact &&
           pair->second.rows == profile.values[a] &&
           profile.values[a] * kMinFactsPerValue <= pairs.facts &&
           (profile.values[b] > 1 || column(b).name.empty());
  };
  std::vector<u32> order(count);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](u32 level) {
    return std::tuple(profile.values[level], !column(level).name.empty(),
                      -static_cast<int>(column(level).grain));
  });
  Steps steps(count, std::vector<bool>(count));
  for (std::size_t i = 0; i < count; ++i) {
    for (const u32 coarser : std::span(order).subspan(i + 1)) {
      steps[order[i]][coarser] = column(order[i]).determines(column(coarser)) ||
                                 is_key_for(star, column(order[i]), column(coarser)) ||
                                 holds_in_data(order[i], coarser);
    }
  }
  profile.roll_ups = reduce(order, steps);
  return profile;
}

}  // namespace fabevo::warehouse
