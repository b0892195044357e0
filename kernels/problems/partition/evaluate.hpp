// Exact scoring of a partition from the matrix of pairs, with a team member for each item.
#pragma once

#include "kernels/common/arena.hpp"
#include "kernels/common/task.hpp"
#include "kernels/problems/partition/data.hpp"

namespace fabevo::partition {

/// The groups as linked lists, and what each item adds to its group's sums.
struct EvalWorkspace {
  template <class Data>
  FABEVO_HD EvalWorkspace(const Data& data, Arena& arena)
      : pairs(arena.take<i64>(data.items.count)),
        new_families(arena.take<FamilyPair>(data.items.count)),
        first(arena.take<u32>(data.items.count)),
        next(arena.take<u32>(data.items.count)) {}

  i64* pairs;  ///< Per item: its pairs with all of its group.
  FamilyPair*
      new_families;  ///< Per item: 1 for each family of which it is the group's first member.
  u32* first;        ///< Per label: a member, or kNone.
  u32* next;         ///< Per item: another member, or kNone.
};

/// The task (common/task.hpp) of scoring a partition.
template <class TeamType, class DataType>
class ScoreTask {
 public:
  using Team = TeamType;
  using Data = DataType;
  using Workspace = EvalWorkspace;

  /// All that one step hands to the next.
  struct State {
    u32 summed;  ///< Items whose sums are done.
  };

  FABEVO_HD ScoreTask(Team& team, const Data& data, const Workspace& work, const Word* genome)
      : team_(team), data_(data), items_(data.items), work_(work), genome_(genome) {}

  FABEVO_HD State& state() { return state_; }
  [[nodiscard]] FABEVO_HD bool done() const { return state_.summed == items_.count; }

  FABEVO_HD void start(const Random& /*random*/, u32 /*trials*/) {
    team_.for_each(items_.count, [&](u32 label) { work_.first[label] = kNone; });
    team_.sync();
    // The lists are in no fixed order, which sums of integers do not show.
    team_.for_each(items_.count, [&](u32 item) {
      work_.next[item] = team_.atomic_exchange(&work_.first[genome_[item]], item);
    });
    team_.sync();
  }

  FABEVO_HD u32 step() {
    const u32 count = hd::min(items_.count - state_.summed, u32{kItemsPerStep});
    team_.for_each(count, [&](u32 i) { sum_item(state_.summed + i); });
    state_.summed += count;
    return items_.count;
  }

  /// The violation counts the items beyond the largest size, the groups beyond the most, and
  /// broken rules.
  FABEVO_HD Score finish() {
    team_.sync();
    i64 integer = 0;
    i64 fixed_point = 0;
    u32 groups = 0;
    u32 excess = 0;
    team_.for_each(items_.count, [&](u32 label) {
      if (items_.rules.active) excess += items_.rules.broken_by(label, genome_);
      if (work_.first[label] == kNone) return;
      const Group group = sum_group(label);
      const GroupCost cost = data_.group_cost(group);
      integer += cost.integer;
      fixed_point += cost.fixed_point;
      ++groups;
      excess += hd::max(group.size, items_.max_size) - items_.max_size;
    });
    integer = team_.sum(integer);
    fixed_point = team_.sum(fixed_point);
    groups = team_.sum(groups);
    Score score = data_.score(integer, fixed_point);
    score.violation += team_.sum(excess) + hd::max(groups, items_.max_groups) - items_.max_groups;
    return score;
  }

 private:
  /// The items of one step: one for each thread of the largest block.
  static constexpr u32 kItemsPerStep = 256;

  FABEVO_HD void sum_item(u32 item) const {
    i64 pairs = 0;
    FamilyPair earlier_same_family = 0;
    for (u32 other = work_.first[genome_[item]]; other != kNone; other = work_.next[other]) {
      pairs += items_.pair_of(item, other);
      earlier_same_family += other < item ? items_.same_family(item, other) : 0;
    }
    work_.pairs[item] = pairs;
    work_.new_families[item] = zero_halves(earlier_same_family);
  }

  [[nodiscard]] FABEVO_HD Group sum_group(u32 label) const {
    Group group;
    for (u32 item = work_.first[label]; item != kNone; item = work_.next[item]) {
      group = {group.pairs + work_.pairs[item], group.load + items_.load[item], group.size + 1,
               group.families + work_.new_families[item]};
    }
    return group;
  }

  Team& team_;
  const Data& data_;
  const Items& items_;
  const Workspace& work_;
  const Word* genome_;
  State state_{};
};

}  // namespace fabevo::partition
