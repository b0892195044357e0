#pragma once

#include <functional>
#include <optional>

#include "host/problems/partition/labels.hpp"
#include "kernels/common/stop_token.hpp"

namespace fabevo::partition {

/// Beyond this, exact pricing is not known to end.
inline constexpr u32 kMaxItemsForExact = 150;

/// The most items for best_partition, and the most for which `auto` tries nothing else first. Its
/// time grows as 3^items: 18 take about a second.
inline constexpr u32 kMaxItemsForSubsets = 20;
inline constexpr u32 kMaxItemsForQuickExact = 16;

/// About how many steps best_partition takes: 3^items.
double subset_steps(u32 items);

/// A group's cost and its tie-breaker, compared in order. Infinite for a group that is not allowed.
using Cost = std::pair<double, double>;

/// The partition with the least sum of its groups' costs, by dynamic programming over subsets.
/// Returns nothing if stopped.
std::optional<Genome> best_partition(u32 items, const std::function<Cost(const Members&)>& cost_of,
                                     const StopToken& stop);

/// Throws InputError if there are more than kMaxItemsForExact items, which it calls `things`.
void require_few_enough(u32 items, const char* things);

}  // namespace fabevo::partition
