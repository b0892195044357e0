#pragma once

#include <functional>
#include <vector>

namespace fabevo::test {

using Partition = std::vector<std::vector<int>>;

/// Calls `visit` with every way to split the items below `count` into groups.
inline void for_each_partition(int count, const std::function<void(const Partition&)>& visit,
                               const Partition& so_far = {}) {
  if (count == 0) return visit(so_far);
  for (std::size_t group = 0; group <= so_far.size(); ++group) {
    Partition split = so_far;
    if (group == split.size()) split.emplace_back();
    split[group].push_back(count - 1);
    for_each_partition(count - 1, visit, split);
  }
}

}  // namespace fabevo::test
