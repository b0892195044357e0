#pragma once

#include <algorithm>

#include "kernels/problems/lattice/oracle/greedy_round.hpp"

namespace fabevo::lattice {

/// Runs lazy greedy on a back end in batches of rounds (greedy_round.hpp), and waits once for each.
template <class Loops>
class GreedyLoop {
 public:
  GreedyLoop(Loops& loops, const OracleArrays& arrays)
      : loops_(loops), state_(allocate_greedy(loops, arrays)) {}

  /// BenefitOracle::add_greedily, with the bids at BidLevel::kFirst.
  std::vector<GreedyStep> run(SavingBounds& bounds, u128 room, const GreedyRules& rules,
                              const StopToken& stop) {
    if (bounds.views.empty()) return {};
    state_.candidates = static_cast<u32>(bounds.views.size());
    state_.rules = rules;
    loops_.write(state_.views, std::span<const u32>(bounds.views));
    loops_.write(state_.saving, std::span<const double>(bounds.savings));
    start_greedy(loops_, state_, room);
    ordered_ = 0;
    GreedyTotals totals{};
    for (u32 width = kMinWidth; totals.is_over == 0;) {
      if (!queue_batch(std::min(width, state_.candidates), stop)) break;
      const i64 outbid_before = totals.outbid;
      loops_.read(std::span(&totals, 1), static_cast<const GreedyTotals*>(state_.totals));
      width = next_width(width,
                         static_cast<double>(totals.outbid - outbid_before) / rounds_per_batch());
    }
    return read_steps(bounds);
  }

 private:
  /// The views that a round evaluates. More than the most would gain no speed, and a stop would
  /// come late.
  static constexpr u32 kMinWidth = 16;
  static constexpr u32 kMaxWidth = 1U << 13;

  /// Outbid contenders show that a round looks further ahead than pays. A round is widened while
  /// fewer than this share of its views are, and narrowed once twice as many are.
  static constexpr double kOutbidShare = 0.005;

  /// Rounds that add one view are short, so a batch has more of them.
  [[nodiscard]] u32 rounds_per_batch() const {
    constexpr u32 kRounds = 6;
    constexpr u32 kSingleRounds = 32;
    return std::min(state_.adds_singly() ? kSingleRounds : kRounds, state_.candidates + 2);
  }

  [[nodiscard]] u32 next_width(u32 width, double outbid) const {
    constexpr u32 kSingleWidth = 32;
    if (state_.adds_singly()) return kSingleWidth;
    if (outbid < kOutbidShare * width) return std::min(2 * width, kMaxWidth);
    return outbid > 2 * kOutbidShare * width ? std::max(width / 2, kMinWidth) : width;
  }

  /// Returns false if stopped, which is between two rounds.
  bool queue_batch(u32 width, const StopToken& stop) {
    for (u32 i = 0; i < rounds_per_batch(); ++i) {
      if (stop.requested() || !evaluate_best(loops_, state_, ordered_, stop)) return false;
      list_contenders(loops_, state_, ordered_ = width);
      add_contenders(loops_, state_, ++rounds_, width);
    }
    refresh_ceilings(loops_, state_.data, state_.clients);
    refresh_ceilings(loops_, state_.data, state_.sources.second);
    return true;
  }

  std::vector<GreedyStep> read_steps(SavingBounds& bounds) {
    auto& [views, savings] = bounds;
    std::vector<u32> rounds(views.size());
    loops_.read(std::span(rounds), static_cast<const u32*>(state_.added_in));
    loops_.read(std::span(savings), static_cast<const double*>(state_.saving));
    std::vector<GreedyStep> steps;
    for (std::size_t i = 0; i < views.size(); ++i) {
      if (rounds[i] != kNone) steps.push_back({views[i], rounds[i], savings[i]});
    }
    return steps;
  }

  Loops& loops_;
  GreedyArrays state_;
  u32 ordered_ = 0;  // The places of `state_.best` that the last round filled.
  u32 rounds_ = 0;   // In all runs.
};

}  // namespace fabevo::lattice
