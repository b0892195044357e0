#include "kernels/problems/loading/coarse.hpp"

#include <algorithm>
#include <numeric>

#include "kernels/common/arena.hpp"
#include "kernels/problems/loading/problem.hpp"

namespace fabevo::loading {
namespace {

/// Rounds to the finest unit in which all limits and needs together are within 2^30.
CoarseArrays::Resource round_resource(const std::vector<i64>& limits, const std::vector<i64>& needs,
                                      u32 stride, const std::vector<i64>& of_mounts = {}) {
  const i64 total = std::accumulate(limits.begin(), limits.end(), i64{0}) +
                    std::accumulate(needs.begin(), needs.end(), i64{0}) +
                    std::accumulate(of_mounts.begin(), of_mounts.end(), i64{0});
  CoarseArrays::Resource coarse;
  coarse.unit = std::max<i64>(divide_up(total, i64{1} << 30), 1);
  for (const i64 limit : limits) coarse.limit.push_back(static_cast<i32>(limit / coarse.unit));
  for (const i64 need : needs)
    coarse.need.push_back(static_cast<i32>(divide_up(need, coarse.unit)));
  coarse.need.resize(stride);
  for (const i64 need : of_mounts)
    coarse.of_mount.push_back(static_cast<i32>(divide_up(need, coarse.unit)));
  return coarse;
}

// A need far beyond its limit is cut off, or it would coarsen the unit for all the others.
CoarseArrays::Resource round_times(const Data& data, u32 stride) {
  // Overtime that is only penalized has no limit. This many times all the time is never worth it,
  // unless time has next to no weight, and then its amount does not matter.
  constexpr i64 kMaxPenalized = 64;
  std::vector<i64> limits;
  for (u32 m = 0; m < data.machines; ++m) limits.push_back(data.limits[m].time);
  const i64 all = std::accumulate(limits.begin(), limits.end(), i64{0});
  std::vector<i64> needs;
  for (u32 arc = 0; arc < data.alternatives; ++arc) {
    const auto [time, machine, slots] = data.alternative[data.arcs[arc]];
    i64 most = data.overtime == Overtime::kForbidden ? limits[machine] : all;
    if (data.overtime == Overtime::kPenalized)
      most = time / kMaxPenalized < all ? time : all * kMaxPenalized;
    needs.push_back(std::min(time, (2 * most) + 1));
  }
  return round_resource(limits, needs, stride);
}

// A limit far beyond all its needs is cut off, for the same reason.
CoarseArrays::Resource round_slots(const Data& data, u32 stride) {
  std::vector<i64> limits(data.machines);
  const auto want = [&](u32 machine, i64 slots) {
    const i64 cut = std::min(slots, data.limits[machine].slots + 1);
    limits[machine] = std::min(limits[machine] + cut, data.limits[machine].slots);
    return cut;
  };
  std::vector<i64> needs;
  for (const u32 alt : std::span(data.arcs, data.alternatives))
    needs.push_back(want(data.alternative[alt].machine, data.alternative[alt].slots));
  std::vector<i64> of_mounts;
  for (const Mount& mount : std::span(data.tooling.mount, data.tooling.mounts))
    of_mounts.push_back(want(mount.machine, mount.slots));
  return round_resource(limits, needs, stride, of_mounts);
}

}  // namespace

CoarseArrays::CoarseArrays(const Data& data)
    : stride_(whole_warps(padded_for_lanes(data.alternatives))),
      time_(round_times(data, stride_)),
      slots_(round_slots(data, stride_)),
      time_weight_(static_cast<float>(data.time_weight * static_cast<double>(time_.unit))),
      arc_of_(data.alternatives),
      machine_(stride_),
      part_(stride_),
      sibling_(std::size_t{2} * stride_, data.alternatives),
      batch_value_(stride_),
      part_time_(stride_) {
  for (u32 arc = 0; arc < data.alternatives; ++arc) {
    arc_of_[data.arcs[arc]] = arc;
    machine_[arc] = data.alternative[data.arcs[arc]].machine;
  }
  u32 longest = 1;
  for (u32 part = 0; part < data.parts; ++part)
    longest = std::max(longest, static_cast<u32>(operations_of(data, part).size()));
  max_touched_ = std::max(max_touched_, longest);
  others_ = std::min(longest - 1, CoarsePlant::kMaxOthers);
  other_.assign(std::size_t{others_} * stride_, data.alternatives);
  for (u32 part = 0; part < data.parts; ++part) link_part(data, part);
  if (data.tooling.active()) list_tools(data);
}

void CoarseArrays::list_tools(const Data& data) {
  const Tooling& tooling = data.tooling;
  tool_rows_.resize(data.machines);
  for (u32 alt = 0; alt < data.alternatives; ++alt) {
    u32& rows = tool_rows_[data.alternative[alt].machine];
    rows =
        std::clamp(static_cast<u32>(needs_of(tooling, alt).size()), rows, CoarseTooling::kMaxRows);
  }
  const std::size_t rows = std::ranges::max(tool_rows_);
  row_mount_.assign(rows * stride_, tooling.mounts);
  row_tool_.assign(rows * stride_, tooling.tools);
  row_slots_.assign(rows * stride_, 0);
  for (u32 arc = 0; arc < data.alternatives; ++arc) {
    const std::span<const u32> needs = needs_of(tooling, data.arcs[arc]);
    for (std::size_t row = 0; row < std::min(needs.size(), rows); ++row) {
      row_mount_[(row * stride_) + arc] = needs[row];
      row_tool_[(row * stride_) + arc] = tooling.mount[needs[row]].tool;
      row_slots_[(row * stride_) + arc] = slots_.of_mount[needs[row]];
    }
  }
}

void CoarseArrays::link_part(const Data& data, u32 part) {
  const auto operations = operations_of(data, part);
  const auto count = static_cast<u32>(operations.size());
  const auto mean_time = [&](u32 operation) {
    double sum = 0;
    for (const u32 alt : alternatives_of(data, operation)) sum += time_.need[arc_of_[alt]];
    return sum / static_cast<double>(alternatives_of(data, operation).size());
  };
  double time = 0;
  for (const u32 operation : operations) time += mean_time(operation);
  const double bonus = data.is_required(part) ? required_bonus(data) : 0;
  const u32 evaluated = std::min(count, others_ + 1);
  const double value = (data.batch_value(part) + bonus) * evaluated / count;
  part_value_.push_back(
      (static_cast<float>(data.batch_weight) * static_cast<float>(data.plain(data.batch[part]))) +
      static_cast<float>(bonus));

  for (u32 i = 0; i < count; ++i) {
    const auto alternatives = alternatives_of(data, operations[i]);
    const auto alternative_count = static_cast<u32>(alternatives.size());
    const double other_time = time - mean_time(operations[i]);
    for (u32 w = 0; w < alternative_count; ++w) {
      const u32 arc = arc_of_[alternatives[w]];
      part_[arc] = part;
      batch_value_[arc] = static_cast<float>(value);
      part_time_[arc] = static_cast<float>(other_time + time_.need[arc]);
      for (u32 row = 0; row < std::min(alternative_count - 1, 2U); ++row)
        sibling_[(row * stride_) + arc] = arc_of_[alternatives[(w + 1 + row) % alternative_count]];
      for (u32 row = 0; row + 1 < evaluated; ++row) {
        other_[(row * stride_) + arc] =
            arc_of_[data.first_alternative[operations[(i + 1 + row) % count]]];
      }
    }
  }
}

}  // namespace fabevo::loading
