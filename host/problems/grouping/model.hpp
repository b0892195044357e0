// Demand grouping in the user's terms and in floating point, from which the reported figures come.
#pragma once

#include <algorithm>
#include <optional>
#include <string>

#include "host/problems/partition/labels.hpp"
#include "kernels/problems/grouping/problem.hpp"

namespace fabevo::grouping {

inline constexpr u32 kMaxPeriods = 100'000;

/// Today's groups, which are called lines. In a plan, a label below `lines` stands for that line.
struct Current {
  u32 lines = 0;
  std::vector<u32> line_of;  ///< Per product. It is kNone for a new one.
  std::optional<u32> max_moves{};

  /// The products that are on a line, and so could move.
  [[nodiscard]] u32 movable() const {
    return static_cast<u32>(line_of.size() - std::ranges::count(line_of, kNone));
  }
  [[nodiscard]] u32 limit() const { return std::min(max_moves.value_or(kNone), movable()); }

  [[nodiscard]] bool is_move(u32 product, u32 label) const {
    return line_of[product] != kNone && line_of[product] != label;
  }
  [[nodiscard]] u32 moves_in(std::span<const Word> plan) const;
};

/// A grouping problem, with the user's names.
struct Model {
  std::vector<std::string> products;
  std::vector<std::string> periods;
  Demand demand;
  Oee oee;
  Objective objective = Objective::kAtr;
};

/// One group's OEE (overall equipment effectiveness), whole tools and SSE (sum of squared errors).
struct GroupMetrics {
  double oee = 0;
  double tools = 0;
  double sse = 0;
  u32 periods_short = 0;  ///< In how many its load takes more than its tools. Only a plan has this.
};

/// A plan's groups and totals.
struct Metrics {
  std::vector<partition::Members> members;
  std::vector<GroupMetrics> groups;
  double atr = 0;
  double sse = 0;
  /// STR, the standard error of tool requirement: sqrt(SSE / (periods - 1)). Unset with one period.
  std::optional<double> str;
  /// The coefficient of variation, STR / ATR. Unset with one period or no tools.
  std::optional<double> cv;

  [[nodiscard]] double value(Objective objective) const {
    return objective == Objective::kAtr ? atr : sse;
  }
};

/// The z for which a standard normal variable is at most z with this probability, from 0.5 to 1.
double normal_quantile(double probability);

/// The OEE of a group before changeovers: availability * utilization * yield.
double effectiveness(const Oee& oee, std::size_t size, std::size_t yield_families);

/// `squares` is the sum over the periods of the squared deviation of the group's load from `mean`.
GroupMetrics compute_metrics(const Model& model, const partition::Members& members, double mean,
                             double squares);

/// A group's load in each period, in minutes.
std::vector<double> load_of(const Model& model, const partition::Members& members);

Metrics compute_metrics(const Model& model, const Genome& plan);

}  // namespace fabevo::grouping
