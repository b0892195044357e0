#include "kernels/problems/partition/rule_arrays.hpp"

#include <algorithm>
#include <numeric>

namespace fabevo::partition {

RuleArrays::RuleArrays(u32 items, const GroupLimits& limits)
    : max_size_(std::min(items, limits.max_size)) {
  if (max_size_ == items && limits.together.empty() && limits.apart.empty()) return;
  is_ruled_.resize(whole_warps(items));
  bind_sets(items, limits);
  std::vector<std::vector<u32>> others(items);
  for (const auto& [a, b] : limits.apart) {
    others[a].push_back(b);
    others[b].push_back(a);
    is_ruled_[a] = is_ruled_[b] = 1;
  }
  first_apart_.push_back(0);
  for (const std::vector<u32>& own : others) {
    apart_.insert(apart_.end(), own.begin(), own.end());
    first_apart_.push_back(static_cast<u32>(apart_.size()));
  }
}

/// Union-find, with the first item of each set as its root.
void RuleArrays::bind_sets(u32 items, const GroupLimits& limits) {
  leader_.resize(items);
  std::iota(leader_.begin(), leader_.end(), 0);
  const auto root = [&](u32 item) {
    while (leader_[item] != item) item = leader_[item] = leader_[leader_[item]];
    return item;
  };
  for (const auto& [a, b] : limits.together) {
    const auto [first, second] = std::minmax({root(a), root(b)});
    leader_[second] = first;
  }
  next_.assign(items, kNone);
  std::vector<u32> last(items);
  for (u32 item = 0; item < items; ++item) {
    const u32 leader = leader_[item] = root(item);
    if (leader != item) {
      if (last[leader] == leader) set_leader_.push_back(leader);
      next_[last[leader]] = item;
      is_ruled_[leader] = is_ruled_[item] = 1;
    }
    last[leader] = item;
  }
}

}  // namespace fabevo::partition
