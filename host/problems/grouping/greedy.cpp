#include <algorithm>
#include <bit>
#include <set>

#include "host/problems/grouping/published.hpp"
#include "host/problems/partition/labels.hpp"

namespace fabevo::grouping {
namespace {

using partition::Group;
using partition::GroupCost;

/// Agglomerative clustering. A group is known by its first member, and caches its best merge with a
/// later group. Ties go to the first pair.
class Merger {
 public:
  explicit Merger(const Data& data)
      : data_(data),
        count_(data.items.count),
        labels_(partition::singletons(count_)),
        alive_(labels_),
        between_(data.items.pair, data.items.pair + (count_ * count_)),
        best_(count_),
        apart_(count_) {
    const partition::Rules& rules = data.items.rules;
    for (u32 a = 0; rules.active && a < count_; ++a)
      apart_[a].insert(rules.apart + rules.first_apart[a], rules.apart + rules.first_apart[a + 1]);
    for (u32 a = 0; a < count_; ++a) {
      groups_.push_back(
          {data.items.pair_of(a, a), data.items.load[a], 1, partition::family_pair(1, 1)});
      costs_.push_back(data.group_cost(groups_[a]));
      words_ = std::max(words_, (std::max(partition::yield_of(data.items.families[a]),
                                          partition::setup_of(data.items.families[a])) /
                                 64) +
                                    1);
    }
    families_.resize(count_ * words_);
    for (u32 a = 0; a < count_; ++a) {
      const u32 yield = partition::yield_of(data.items.families[a]);
      const u32 setup = partition::setup_of(data.items.families[a]);
      families_[(std::size_t{a} * words_) + (yield / 64)][0] = u64{1} << (yield % 64);
      families_[(std::size_t{a} * words_) + (setup / 64)][1] = u64{1} << (setup % 64);
    }
  }

  Genome run(ThreadPool& pool, const StopToken& stop) {
    const partition::Rules& rules = data_.items.rules;
    for (u32 product = 0; rules.active && product < count_; ++product) {
      if (rules.leader[product] != product) merge(rules.leader[product], product);
    }
    pool.for_each(static_cast<u32>(count_), 16, [&](u32 a) {
      if (!stop.requested()) find_partner(a);
    });
    while (!stop.requested()) {
      const u32 a = std::ranges::min(alive_, {}, [&](u32 group) { return best_[group].change; });
      if (best_[a].change >= 0) break;
      if (best_[a].partner == kNone) {
        find_partner(a);
      } else {
        merge(a, best_[a].partner);
      }
    }
    return labels_;
  }

 private:
  /// A group's best merge. If `partner` is kNone the cache is stale, and `change` is a lower bound.
  struct BestMerge {
    i64 change = 0;
    u32 partner = kNone;
  };

  [[nodiscard]] Group merged(std::size_t a, std::size_t b) const {
    Group both{groups_[a].pairs + groups_[b].pairs + (2 * between_[(a * count_) + b]),
               groups_[a].load + groups_[b].load, groups_[a].size + groups_[b].size, 0};
    for (u32 word = 0; word < words_; ++word) {
      const auto& own = families_[(a * words_) + word];
      const auto& other = families_[(b * words_) + word];
      both.families += partition::family_pair(std::popcount(own[0] | other[0]),
                                              std::popcount(own[1] | other[1]));
    }
    return both;
  }

  [[nodiscard]] bool may_merge(u32 a, u32 b) const {
    return !data_.items.rules.active ||
           (groups_[a].size + groups_[b].size <= data_.items.max_size && !apart_[a].contains(b));
  }

  void consider_merge(u32 a, u32 b) {
    if (!may_merge(a, b)) return;
    const GroupCost both = data_.group_cost(merged(a, b));
    const i64 tools = both.integer - costs_[a].integer - costs_[b].integer;
    const i64 sse = both.fixed_point - costs_[a].fixed_point - costs_[b].fixed_point;
    const i64 change = data_.goal.objective == Objective::kAtr ? tools : sse;
    const bool earlier = best_[a].partner != kNone && b < best_[a].partner;
    if (change < best_[a].change || (change == best_[a].change && earlier)) best_[a] = {change, b};
  }

  void find_partner(u32 a) {
    best_[a] = {};
    for (auto later = std::ranges::upper_bound(alive_, a); later != alive_.end(); ++later)
      consider_merge(a, *later);
  }

  void merge(u32 a, u32 b) {
    groups_[a] = merged(a, b);
    costs_[a] = data_.group_cost(groups_[a]);
    for (std::size_t word = 0; word < words_; ++word) {
      for (const int kind : {0, 1}) {
        families_[(std::size_t{a} * words_) + word][kind] |=
            families_[(std::size_t{b} * words_) + word][kind];
      }
    }
    for (const u32 other : apart_[b]) {
      apart_[a].insert(other);
      apart_[other].insert(a);
    }
    std::ranges::replace(labels_, b, a);
    std::erase(alive_, b);
    for (const u32 other : alive_) {
      between_[(other * count_) + a] = between_[(a * count_) + other] +=
          between_[(b * count_) + other];
      if (best_[other].partner == a || best_[other].partner == b) best_[other].partner = kNone;
      if (other < a) consider_merge(other, a);
    }
    find_partner(a);
  }

  const Data& data_;
  std::size_t count_;
  Genome labels_;
  std::vector<u32> alive_;
  std::vector<i64> between_;  // The sum of the pairs across two groups.
  std::vector<BestMerge> best_;
  std::vector<std::set<u32>> apart_;  // Per group: those that it may not merge with.
  std::vector<Group> groups_;
  std::vector<GroupCost> costs_;
  u32 words_ = 0;
  std::vector<std::array<u64, 2>> families_;  // Per group and word: a bit per family of each kind.
};

}  // namespace

Genome merge_greedily(const Data& data, ThreadPool& pool, const StopToken& stop) {
  if (stop.requested() && !data.items.rules.active) return partition::singletons(data.items.count);
  return Merger(data).run(pool, stop);
}

}  // namespace fabevo::grouping
