// Demand grouping as the kernels see it. The genome is that of partition/data.hpp.
//
// A product's load is its mean over the periods, and a pair is the sum over the periods of the two
// products' deviations from their means, multiplied. Both are in fixed point, so that the sum of
// squares of a group's deviations is exactly the sum of its pairs.
#pragma once

#include "kernels/common/random.hpp"
#include "kernels/partition/data.hpp"

namespace fabevo::grouping {

/// Deviations are padded with zeros to a multiple of this many periods.
inline constexpr u32 kPeriodBlock = 16;

enum class Objective : std::uint8_t { kAtr, kSse };

struct Goal {
  Objective objective = Objective::kAtr;
  /// With ATR: ties go not to the lower SSE, but to the plan that is nearer to saving a tool.
  bool packing = false;
  i64 max_atr = i64{1} << 62;  ///< Any more is a violation.
  /// Advice for the search, in the fixed point of SSE: what a good plan has per product, and what
  /// one more tool would save.
  double sse_per_product = 0;
  double sse_per_tool = 0;
};

/// A Worth is whole tools, and SSE in fixed point. A score has the objective first, then the other.
struct Data {
  /// A group's tools and SSE are cut off here, so that no sum overflows.
  static constexpr double kMostPerGroup = 0x1p47;

  partition::Items items;
  u32 periods;
  u32 padded_periods;
  const std::int32_t* deviation;  ///< Per product and padded period.
  const double* size_factor;      ///< Per size of group: tools per unit of load, at full yield.
  const double* yield_factor;     ///< Per count of yield families: what that multiplies tools by.
  double changeover;              ///< In units of load.
  double pair_weight;  ///< Fixed-point SSE per unit of pairs, at one tool per unit of load.
  double gap_weight;   ///< Fixed-point SSE for a rounding gap of one tool.
  Goal goal;

  [[nodiscard]] FABEVO_HD u32 genome_words() const { return items.count; }

  [[nodiscard]] FABEVO_HD partition::Worth worth(const partition::Group& group) const {
    if (group.load == 0) return {};
    const auto load = static_cast<double>(group.load);
    const double needed =
        lesser((load + (changeover * ((group.families >> 16) - 1))) * size_factor[group.size] *
                   yield_factor[group.families & 0xFFFFU],
               double{kMostPerGroup});
    const double forgiven = needed - 1e-9;
    auto tools = static_cast<i64>(forgiven);
    tools += static_cast<double>(tools) < forgiven ? 1 : 0;
    const double waste = static_cast<double>(tools) - needed;
    if (goal.packing) return {tools, -static_cast<i64>(waste * (0.5 + waste) * 0x1p30), waste};
    const double per_load = needed / load;
    const double sse = (static_cast<double>(group.pairs) * pair_weight * per_load * per_load) +
                       (gap_weight * waste * waste);
    return {tools, static_cast<i64>(lesser(sse, double{kMostPerGroup})), waste};
  }

  [[nodiscard]] FABEVO_HD Score score(i64 tools, i64 sse) const {
    const bool by_atr = goal.objective == Objective::kAtr;
    return {static_cast<u64>(greater<i64>(tools - goal.max_atr, 0)),
            static_cast<u64>(by_atr ? tools : sse),
            static_cast<u64>(by_atr ? sse + (goal.packing ? i64{1} << 60 : 0) : tools)};
  }

  [[nodiscard]] FABEVO_HD i64 atr_of(const Score& score) const {
    return static_cast<i64>(goal.objective == Objective::kAtr ? score.high : score.low);
  }
  [[nodiscard]] FABEVO_HD i64 sse_of(const Score& score) const {
    return static_cast<i64>(goal.objective == Objective::kAtr ? score.low : score.high);
  }

  /// The factors were found by experiment.
  [[nodiscard]] FABEVO_HD partition::Anneal anneal(i64 tools, Random& random) const {
    constexpr u32 kKinShare = 14;  // Tools are saved within yield families.
    const double boldness = random.between(0.1, 1);
    if (goal.packing) {
      return {.temperature = 0.02 * boldness,
              .kin_share = kKinShare,
              .waste_weight = random.between(0.5, 1),
              .bend = 0.5 * random.unit()};
    }
    const double temperature = 0.11 * goal.sse_per_product * boldness;
    if (goal.objective == Objective::kAtr) {
      // Some may borrow a tool on the way.
      const double tool_price =
          random.chance(0.5) ? 0x1p62 : goal.sse_per_product * random.between(0.5, 4);
      return {.temperature = temperature * boldness,
              .fine_weight = 1,
              .kin_share = kKinShare,
              .cap_weight = tool_price,
              .cap = tools};
    }
    return {.temperature = temperature,
            .fine_weight = 1,
            .cap_weight = goal.sse_per_tool * random.between(0, 4),
            .cap = goal.max_atr};
  }
};

}  // namespace fabevo::grouping
