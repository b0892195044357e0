#pragma once

#include <utility>
#include <vector>

#include "kernels/common/arena.hpp"
#include "kernels/problems/partition/data.hpp"

namespace fabevo::partition {

/// What limits the groups of a plan.
struct GroupLimits {
  std::vector<std::pair<u32, u32>> together;
  std::vector<std::pair<u32, u32>> apart;
  u32 max_size = kMaxItems;
};

/// Owns the arrays behind Rules. They are active if the limits can rule out any plan.
class RuleArrays {
 public:
  RuleArrays(u32 items, const GroupLimits& limits);

  /// Gives the items these rules, and the largest size.
  template <class Uploader = HostPointers>
  void apply_to(Items& items, Uploader&& upload = {}) const {
    items.max_size = max_size_;
    if (leader_.empty()) return;
    items.rules = {true,
                   static_cast<u32>(set_leader_.size()),
                   upload(set_leader_),
                   upload(leader_),
                   upload(next_),
                   upload(first_apart_),
                   upload(apart_),
                   upload(is_ruled_)};
  }

 private:
  void bind_sets(u32 items, const GroupLimits& limits);

  u32 max_size_;
  std::vector<u32> set_leader_;
  std::vector<u32> leader_;
  std::vector<u32> next_;
  std::vector<u32> first_apart_;
  std::vector<u32> apart_;
  std::vector<i32> is_ruled_;
};

}  // namespace fabevo::partition
