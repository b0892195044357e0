// Regrouping: partitions that start from today's groups, which are called *lines*.
//
// The labels below Lines::count stand for the lines, even empty ones, and the others for new
// groups. A genome has one more word after its labels: the most moves that it may make. So one
// population can search under many limits at once.
#pragma once

#include "kernels/problems/partition/repair.hpp"

namespace fabevo::partition {

/// Where each item is today.
struct Lines {
  u32 count;
  const u32* line_of;  ///< Per item, padded for lanes. It is kNone for a new item.

  /// 1 if an item with this label has moved, else 0.
  [[nodiscard]] FABEVO_HD i32 is_move(u32 item, u32 label) const {
    return line_of[item] != kNone && line_of[item] != label ? 1 : 0;
  }

  template <class Team>
  FABEVO_HD u32 count_moves(Team& team, u32 items, const Word* labels) const {
    u32 moves = 0;
    team.for_each(items, [&](u32 item) { moves += is_move(item, labels[item]); });
    return team.sum(moves);
  }
};

/// The bits of Score::secondary that with_moves() leaves to the problem's own tie-break.
inline constexpr int kTieBits = 48;

/// A score in which each move over the limit is a violation, and ties go first to fewer moves.
FABEVO_HD Score with_moves(const Score& score, u32 moves, u32 max_moves) {
  return {score.violation + (hd::max(moves, max_moves) - max_moves), score.primary,
          (u64{moves} << kTieBits) | hd::min(score.secondary, (u64{1} << kTieBits) - 1)};
}

FABEVO_HD u32 moves_of(const Score& score) { return static_cast<u32>(score.secondary >> kTieBits); }

/// enforce_rules(), after which each group has the label that its first member had, unless an
/// earlier group has taken that. The three arrays are scratch, with an entry for each item.
FABEVO_HD void enforce_rules_on_lines(const Items& items, Word* genome, u32* before, u32* label_of,
                                      u32* is_taken) {
  for (u32 item = 0; item < items.count; ++item) before[item] = genome[item];
  enforce_rules(items, genome, label_of, is_taken);
  for (u32 label = 0; label < items.count; ++label) is_taken[label] = 0;
  for (u32 first = 0; first < items.count; ++first) {
    if (genome[first] == first)
      label_of[first] = is_taken[before[first]]++ == 0 ? before[first] : kNone;
  }
  for (u32 item = 0, spare = items.count; item < items.count; ++item) {
    u32& label = label_of[genome[item]];
    while (label == kNone) {
      if (is_taken[--spare] == 0) label = spare;
    }
    genome[item] = label;
  }
}

/// The penalty on moves during a chain. It is convex, and its scale follows the chain, so that the
/// moves swing about their limit: a chain that is at the limit can send one item away and then
/// another home.
struct MovePenalty {
  float price;  ///< Of the first move over the limit.
  float least_price;
  i32 excess;  ///< The moves less their limit.
};

}  // namespace fabevo::partition
