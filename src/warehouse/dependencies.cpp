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

constexpr u64 bit(std::size_t level) { return u64{1} << level; }

/// The transitive reduction of an acyclic graph. Each level comes in `order` before all that it has
/// a step to.
RollUps reduce(std::span<const u32> order, std::span<const u64> steps) {
  RollUps kept;
  std::vector<u64> reach(order.size());
  for (std::size_t i = order.size(); i-- > 0;) {
    for (const u32 coarser : order.subspan(i + 1)) {
      if ((steps[order[i]] & ~reach[order[i]] & bit(coarser)) == 0) continue;
      kept.emplace_back(order[i], coarser);
      reach[order[i]] |= bit(coarser) | reach[coarser];
    }
  }
  std::ranges::sort(kept);
  return kept;
}

}  // namespace

LevelProfile profile_levels(Facts& facts, const sql::Star& star, ThreadPool& pool,
                            const StopToken& stop,
                            const std::function<void(const CountingProgress&)>& on_progress) {
  const std::size_t count = star.levels.size();
  const auto column = [&](std::size_t level) -> const sql::StarColumn& {
    return star.levels[level].column;
  };
  std::vector<u64> bits;
  std::vector<u64> views;
  for (std::size_t a = 0; a < count; ++a) {
    bits.push_back(bit(a));
    views.push_back(bit(a));
    for (std::size_t b = 0; b < a; ++b) {
      if (branch_of(star, column(a).join) == branch_of(star, column(b).join))
        views.push_back(bit(a) | bit(b));
    }
  }
  if (views.empty()) return {};
  const ViewCardinalities counted = count_view_rows(facts, bits, views, pool, stop, on_progress);
  std::map<u64, Count> count_of;
  for (std::size_t i = 0; i < views.size(); ++i) count_of[views[i]] = counted.views[i];

  LevelProfile profile;
  for (const u64 level : bits) profile.values.push_back(count_of[level].rows);
  const auto holds_in_data = [&](u32 a, u32 b) {
    const auto pair = count_of.find(bit(a) | bit(b));
    // A constant follows from any column. Only the test for a match is put with its table's
    // columns.
    return pair != count_of.end() && pair->second.exact && pair->second.rows == profile.values[a] &&
           profile.values[a] * kMinFactsPerValue <= counted.facts &&
           (profile.values[b] > 1 || column(b).name.empty());
  };
  std::vector<u32> order(count);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](u32 level) {
    return std::pair(profile.values[level], !column(level).name.empty());
  });
  std::vector<u64> steps(count);
  for (std::size_t i = 0; i < count; ++i) {
    for (const u32 coarser : std::span(order).subspan(i + 1)) {
      if (is_key_for(star, column(order[i]), column(coarser)) || holds_in_data(order[i], coarser))
        steps[order[i]] |= bit(coarser);
    }
  }
  profile.roll_ups = reduce(order, steps);
  return profile;
}

}  // namespace fabevo::warehouse
