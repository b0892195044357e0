// Demand grouping as the kernels see it. The genome is that of partition/data.hpp. The objectives
// are ATR (average tool requirement) and SSE (sum of squared errors).
//
// A product's load is its mean over the periods, and `pair` is the scatter matrix: the covariance
// of the loads, not divided by the periods. Both are in fixed point, so that the sum of squares of
// a group's deviations is exactly the sum of its pairs.
#pragma once

#include <cmath>

#include "kernels/problems/grouping/tuning.hpp"
#include "kernels/problems/partition/search_data.hpp"

namespace fabevo::grouping {

/// Deviations are padded with zeros to a multiple of this many periods.
inline constexpr u32 kPeriodBlock = 16;

/// The tolerance in rounding tools up: a need within this above a whole number is that number. The
/// host's floating-point model uses it too.
inline constexpr double kForgivenTools = 1e-9;

/// The values of --objective.
enum class Objective : std::uint8_t { kAtr, kSse };

/// What a search minimizes.
struct Goal {
  Objective objective = Objective::kAtr;
  /// With ATR, ties go not to the lower SSE, but to the plan that is nearer to saving a tool.
  bool minimize_slack = false;
  i64 max_atr = i64{1} << 62;  ///< The cap on tools. Any more is a violation.
  /// The scales of the annealer, in the fixed point of SSE: what a good plan has per product, and
  /// what one more tool would save.
  double sse_per_product = 0;
  double sse_per_tool = 0;
};

/// The factors of Data in single precision, for loads and pairs in the units of CoarseItems.
struct CoarseFactors {
  const float* size_factor;
  const float* yield_factor;
  float yield_step;  ///< What one more yield family multiplies tools by.
  float changeover;
  float root_pair_weight;  ///< sqrt(pair_weight), which stays within the range of a float.
  float gap_weight;
  float safety;
  /// A need of tools is multiplied by this before it is rounded up. The usual value forgives the
  /// error of single precision, so that no exact fit is missed.
  float rounding = 1 - 0x1p-21F;
  const float* temperature_scale;  ///< Per product: its variance to the power 1/4, over their mean.
  /// Whether there is safety load, or a second yield family costs more than `yield_step`. Moves are
  /// then costed by the general formula.
  bool is_general;
};

/// The demand: pointers into host or device memory, and scalars. A GroupCost is whole tools, and
/// SSE in fixed point. A score has the objective first, then the other of the two.
///
/// This is the OEE model of host/problems/grouping/model.cpp, in tables and in fixed point.
struct Data {
  /// A group's tools and SSE are cut off here, so that no sum overflows.
  static constexpr double kMaxPerGroup = 0x1p47;

  partition::Items items;
  partition::CoarseItems coarse;
  u32 periods;
  u32 padded_periods;
  const std::int32_t* deviation;  ///< Per product and padded period.
  const double* size_factor;      ///< Per size of group: tools per unit of load, at full yield.
  const double* yield_factor;     ///< Per count of yield families: what that multiplies tools by.
  double changeover;              ///< The load that each further setup family adds.
  double safety;       ///< The safety load per square root of a group's pairs, for a service level.
  double pair_weight;  ///< Fixed-point SSE per unit of pairs, at one tool per unit of load.
  double gap_weight;   ///< Fixed-point SSE for a rounding gap of one tool.
  CoarseFactors factors;
  Goal goal;
  SearchTuning tuning;

  [[nodiscard]] FABEVO_HD u32 genome_words() const { return items.count; }

  /// Whether a search needs neither rules nor the general formula.
  [[nodiscard]] FABEVO_HD bool is_plain() const {
    return !items.rules.active && !factors.is_general;
  }

  /// The tools that a group's mean load takes: (load + changeovers) / (OEE * tool minutes).
  [[nodiscard]] FABEVO_HD double tools_for_mean(const partition::Group& group) const {
    return hd::min((static_cast<double>(group.load) +
                    (changeover * (partition::setup_of(group.families) - 1))) *
                       size_factor[group.size] * yield_factor[partition::yield_of(group.families)],
                   double{kMaxPerGroup});
  }

  /// The tools that it needs before rounding up, with its safety load.
  [[nodiscard]] FABEVO_HD double tools_needed(const partition::Group& group,
                                              double for_mean) const {
    if (safety == 0) return for_mean;
    const double share =
        safety * std::sqrt(static_cast<double>(group.pairs)) / static_cast<double>(group.load);
    return hd::min(for_mean * (1 + share), double{kMaxPerGroup});
  }

  FABEVO_HD static i64 round_up_tools(double needed) {
    const double forgiven = needed - kForgivenTools;
    const auto tools = static_cast<i64>(forgiven);
    return tools + (static_cast<double>(tools) < forgiven ? 1 : 0);
  }

  [[nodiscard]] FABEVO_HD partition::GroupCost group_cost(const partition::Group& group) const {
    if (group.load == 0) return {};
    const auto load = static_cast<double>(group.load);
    const double for_mean = tools_for_mean(group);
    const double needed = tools_needed(group, for_mean);
    const i64 tools = round_up_tools(needed);
    const double rounding_slack = static_cast<double>(tools) - needed;
    if (goal.minimize_slack) {
      return {tools, -static_cast<i64>(rounding_slack * (0.5 + rounding_slack) * 0x1p30),
              rounding_slack};
    }
    const double per_load = for_mean / load;
    const double gap = static_cast<double>(tools) - for_mean;
    const double sse = (static_cast<double>(group.pairs) * pair_weight * per_load * per_load) +
                       (gap_weight * gap * gap);
    return {tools, static_cast<i64>(hd::min(sse, double{kMaxPerGroup})), rounding_slack};
  }

  [[nodiscard]] FABEVO_HD Score score(i64 tools, i64 sse) const {
    const bool by_atr = goal.objective == Objective::kAtr;
    return {static_cast<u64>(hd::max<i64>(tools - goal.max_atr, 0)),
            static_cast<u64>(by_atr ? tools : sse),
            static_cast<u64>(by_atr ? sse + (goal.minimize_slack ? i64{1} << 60 : 0) : tools)};
  }

  [[nodiscard]] FABEVO_HD i64 atr_of(const Score& score) const {
    return static_cast<i64>(goal.objective == Objective::kAtr ? score.primary : score.secondary);
  }
  [[nodiscard]] FABEVO_HD i64 sse_of(const Score& score) const {
    return static_cast<i64>(goal.objective == Objective::kAtr ? score.secondary : score.primary);
  }
};

/// For each of some sets of products, the terms that its cost has once one more product joins it.
struct OpenGroups {
  FABEVO_HD OpenGroups(const Data& data, Arena& arena)
      : load(arena.take<float>(data.coarse.stride)),
        changeovers(arena.take<float>(data.coarse.stride)),
        factor(arena.take<float>(data.coarse.stride)),
        next_factor(arena.take<float>(data.factors.is_general ? data.coarse.stride : 0)) {}

  float* load;
  float* changeovers;  ///< The load of changeovers, if the product brings no new setup family.
  float* factor;       ///< Tools per unit of load, if it brings no new yield family.
  float* next_factor;  ///< The same if it does. Only the general formula has this.
};

/// The arrays of one chain.
struct SearchWorkspace : partition::SearchWorkspace {
  FABEVO_HD SearchWorkspace(const Data& data, Arena& arena)
      : partition::SearchWorkspace(data, arena),
        groups(data, arena),
        rests(data, arena),
        rest_pairs(arena.take<float>(data.coarse.stride)),
        group_energy(arena.take<float>(data.coarse.stride)),
        group_tools(arena.take<float>(data.coarse.stride)) {}

  OpenGroups groups;  ///< Per group: what a move joins.

  // Per product: the rest of its group, which a swap joins, and the estimate of the whole group.
  // The lanes then load these side by side, where by label they would have to gather.
  OpenGroups rests;
  float* rest_pairs;
  float* group_energy;
  float* group_tools;
};

}  // namespace fabevo::grouping
