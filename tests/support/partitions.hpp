#pragma once

#include <functional>
#include <vector>

namespace fabevo::test {

using Split = std::vector<std::vector<int>>;

/// Calls `visit` with every way to split the items below `count` into groups.
inline void for_each_split(int count, const std::function<void(const Split&)>& visit,
                           const Split& so_far = {}) {
  if (count == 0) return visit(so_far);
  for (std::size_t group = 0; group <= so_far.size(); ++group) {
    Split split = so_far;
    if (group == split.size()) split.emplace_back();
    split[group].push_back(count - 1);
    for_each_split(count - 1, visit, split);
  }
}

}  // namespace fabevo::test
