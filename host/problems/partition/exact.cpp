#include "host/problems/partition/exact.hpp"

#include <fmt/core.h>

#include "fabevo/error.hpp"

namespace fabevo::partition {

double subset_steps(u32 items) {
  double steps = 1;
  for (u32 item = 0; item < items; ++item) steps *= 3;
  return steps;
}

std::optional<Genome> best_partition(u32 items, const std::function<Cost(const Members&)>& cost_of,
                                     const StopToken& stop) {
  constexpr u32 kSetsPerStopCheck = 256;
  const u32 all = (1U << items) - 1;
  std::vector<Cost> alone(all + 1);
  std::vector<Cost> least(all + 1);
  std::vector<u32> first_group(all + 1);
  Members members;
  for (u32 set = 1; set <= all; ++set) {
    if (set % kSetsPerStopCheck == 0 && stop.requested()) return std::nullopt;
    members.clear();
    for_each_bit(set, 0, [&](u32 item) { members.push_back(item); });
    Cost best = alone[set] = cost_of(members);
    first_group[set] = set;
    // Groups are taken off by their lowest item, so no remainder ever has item 0.
    const u32 others = (set % 2 == 0 || set == all) ? set & (set - 1) : 0;
    for (u32 rest = others; rest != 0; rest = (rest - 1) & others) {
      const Cost split{alone[set ^ rest].first + least[rest].first,
                       alone[set ^ rest].second + least[rest].second};
      if (split < best) {
        best = split;
        first_group[set] = set ^ rest;
      }
    }
    least[set] = best;
  }
  Genome labels(items);
  for (u32 set = all; set != 0; set ^= first_group[set]) {
    for_each_bit(first_group[set], 0, [&](u32 item) { labels[item] = lowest_bit(set); });
  }
  return labels;
}

void require_few_enough(u32 items, const char* things) {
  if (items <= kMaxItemsForExact) return;
  throw InputError(fmt::format(
      "--method exact takes at most {} {}, and there are {}; --method auto takes any number",
      kMaxItemsForExact, things, items));
}

}  // namespace fabevo::partition
