#include "kernels/problems/loading/propagation/problem.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace fabevo::loading {
namespace {

/// The final temperature is this many typical operations' worth, over the arcs that a machine
/// holds. It must fall as machines hold more, since they can then be filled more exactly.
constexpr double kTemperature = 0.14;

/// A mean arc is this many columns long. With more, the table could hold fewer changes.
constexpr double kColumnsPerArc = 34;

/// A mean arc is no more than about this many rows high.
constexpr double kRowsPerArc = 1.8;

/// The value of a required part, which is beyond any charge.
constexpr double kMaxPartValue = 1e4;

u32 arcs_of(const Data& data, u32 machine) {
  return data.first_arc[machine + 1] - data.first_arc[machine];
}

bool can_fit(const Data& data, u32 arc) {
  const CoarsePlant& coarse = data.coarse;
  const u32 machine = coarse.machine[arc];
  return coarse.slots[arc] <= coarse.machine_slots[machine] &&
         (data.overtime != Overtime::kForbidden ||
          coarse.time[arc] <= coarse.machine_time[machine]);
}

}  // namespace

bool Propagation::takes(const Data& data) {
  return data.overtime != Overtime::kPooled && !data.tooling.active() && data.hints.step > 0 &&
         (most_arcs(data) >> MessageData::kPlaceBits) == 0;
}

Propagation::Propagation(const Problem& problem) : problem_(problem) {
  const Data data = problem.kernel_data();
  choose_units(data);
  list_arcs(data);
  for (u32 part = 0; part < data.parts; ++part) {
    const double value =
        data.is_required(part) ? kMaxPartValue : data.batch_value(part) * value_per_cof_;
    part_value_.push_back(static_cast<float>(std::min(value, kMaxPartValue)));
  }
  const double per_time =
      value_per_cof_ * scalars_.mean_time * static_cast<double>(data.coarse.time_unit);
  const double per_row =
      value_per_cof_ * scalars_.row_slots * static_cast<double>(data.coarse.slot_unit);
  for (const Multipliers& price : std::span(data.hints.multipliers, data.machines)) {
    first_prices_.push_back(
        {static_cast<float>(price.time * per_time), static_cast<float>(price.slot * per_row)});
  }
}

void Propagation::choose_units(const Data& data) {
  const CoarsePlant& coarse = data.coarse;
  double time = 0;
  double slots = 0;
  double arcs = 0;
  for (u32 arc = 0; arc < data.alternatives; ++arc) {
    if (!can_fit(data, arc)) continue;
    time += coarse.time[arc];
    slots += coarse.slots[arc];
    ++arcs;
  }
  time = std::max(time / std::max(arcs, 1.0), 1.0);
  slots = std::max(slots / std::max(arcs, 1.0), 1.0);
  double held = 0;
  for (u32 m = 0; m < data.machines; ++m) {
    held += std::min(
        {coarse.machine_time[m] / time, coarse.machine_slots[m] / slots, 1.0 * arcs_of(data, m)});
  }
  value_per_cof_ = std::max(held / data.machines, 1.0) / (kTemperature * data.hints.step);

  scalars_.mean_time = static_cast<float>(time);
  scalars_.column_time = std::max(static_cast<i32>(std::lround(time / kColumnsPerArc)), 1);
  scalars_.row_slots = std::max(static_cast<i32>(std::lround(slots / kRowsPerArc)), 1);
  scalars_.time_value = static_cast<float>(coarse.time_weight * time * value_per_cof_);
  // Overtime that is only penalized costs what it would have earned, and as much again.
  scalars_.overtime_cost =
      data.overtime == Overtime::kPenalized ? 2 * scalars_.time_value : -kUnusable;
}

void Propagation::list_arcs(const Data& data) {
  const CoarsePlant& coarse = data.coarse;
  double largest_sum = 1;
  for (u32 machine = 0; machine < data.machines; ++machine) {
    double sum = 0;
    for (u32 arc = data.first_arc[machine]; arc < data.first_arc[machine + 1]; ++arc) {
      const bool fits = can_fit(data, arc);
      const float time = fits ? static_cast<float>(coarse.time[arc]) / scalars_.mean_time : 0;
      const float slots =
          fits ? static_cast<float>(coarse.slots[arc]) / static_cast<float>(scalars_.row_slots) : 0;
      const auto columns = std::lround(1.0 * coarse.time[arc] / scalars_.column_time);
      const auto rows = std::lround(slots);
      const bool is_inside =
          fits && columns <= KnapsackTable::kMaxColumnShift && rows <= KnapsackTable::kMaxRowShift;
      time_.push_back(time);
      slots_.push_back(slots);
      value_.push_back(fits ? time * scalars_.time_value : kUnusable);
      shift_.push_back(is_inside ? static_cast<i32>((rows * KnapsackTable::kPitch) + columns)
                                 : KnapsackTable::kNoShift);
      operation_.push_back(data.operation_of[data.arcs[arc]]);
      const double most = std::max({time, slots, 1.0F});
      sum += most * most;
    }
    largest_sum = std::max(largest_sum, sum);
  }
  scalars_.max_arcs = most_arcs(data);
  scalars_.sum_scale = static_cast<float>(0x1p30 / largest_sum);
  time_.resize(coarse.stride);
  slots_.resize(coarse.stride);
  shift_.resize(coarse.stride);
}

Genome Propagation::plan_of(std::span<const Choice> choices) const {
  const Data data = problem_.kernel_data();
  Genome plan(data.genome_words());
  for (u32 part = 0; part < data.parts; ++part) {
    float gain = part_value_[part];
    for (const u32 operation : operations_of(data, part)) {
      gain += choices[operation].best;
      plan[data.parts + operation] =
          choices[operation].alternative - data.first_alternative[operation];
    }
    plan[part] = (part << 1) | (gain > 0 ? 1 : 0);
  }
  return plan;
}

}  // namespace fabevo::loading
