// Holding a partition to its Rules.
#pragma once

#include "kernels/problems/partition/data.hpp"

namespace fabevo::partition {

/// Makes a plan obey active rules and the largest size, if no rules contradict each other. Each
/// bound set in turn joins the group that its leader was in, or else starts a new one. `renamed`
/// and `sizes` are scratch, with an entry for each item.
FABEVO_HD void enforce_rules(const Items& items, Word* genome, u32* renamed, u32* sizes) {
  const Rules& rules = items.rules;
  for (u32 label = 0; label < items.count; ++label) {
    renamed[label] = kNone;
    sizes[label] = 0;
  }
  for (u32 leader = 0; leader < items.count; ++leader) {
    if (rules.leader[leader] != leader) continue;
    u32& group = renamed[genome[leader]];
    u32 size = 0;
    bool clashes = false;
    for (u32 item = leader; item != kNone; item = rules.next[item], ++size) {
      for (u32 i = rules.first_apart[item]; i < rules.first_apart[item + 1]; ++i) {
        const u32 other = rules.apart[i];
        clashes = clashes || (rules.leader[other] < leader && genome[other] == group);
      }
    }
    if (group == kNone || sizes[group] + size > items.max_size) group = leader;
    const u32 label = clashes ? leader : group;
    sizes[label] += size;
    for (u32 item = leader; item != kNone; item = rules.next[item]) genome[item] = label;
  }
}

/// What a plan adds to Score::violation under active rules, as ScoreTask counts it. `sizes` is
/// scratch, with an entry for each item.
inline u64 rule_violation(const Items& items, const Word* genome, u32* sizes) {
  for (u32 label = 0; label < items.count; ++label) sizes[label] = 0;
  u64 violation = 0;
  for (u32 item = 0; item < items.count; ++item) {
    violation +=
        items.rules.broken_by(item, genome) + (++sizes[genome[item]] > items.max_size ? 1 : 0);
  }
  return violation;
}

}  // namespace fabevo::partition
