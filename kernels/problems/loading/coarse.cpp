#include "kernels/problems/loading/coarse.hpp"

#include <algorithm>
#include <numeric>

#include "kernels/common/arena.hpp"
#include "kernels/problems/loading/problem.hpp"

namespace fabevo::loading {
namespace {

/// Rounds to the finest unit in which all limits and needs together are within 2^30.
CoarseArrays::Resource round_resource(const std::vector<i64>& limits, const std::vector<i64>& needs,
                                      u32 stride) {
  const i64 total = std::accumulate(limits.begin(), limits.end(), i64{0}) +
                    std::accumulate(needs.begin(), needs.end(), i64{0});
  CoarseArrays::Resource coarse;
  coarse.unit = greater<i64>(divide_up(total, i64{1} << 30), 1);
  for (const i64 limit : limits) coarse.limit.push_back(static_cast<i32>(limit / coarse.unit));
  for (const i64 need : needs)
    coarse.need.push_back(static_cast<i32>(divide_up(need, coarse.unit)));
  coarse.need.resize(stride);
  return coarse;
}

// A need far beyond its limit is cut off, or it would coarsen the unit for all the others.
CoarseArrays::Resource round_times(const Data& data, u32 stride) {
  // Overtime that is only penalized has no limit. This many times all the time is never worth it,
  // unless time has next to no weight, and then its amount does not matter.
  constexpr i64 kMostPenalized = 64;
  std::vector<i64> limits;
  for (u32 m = 0; m < data.machines; ++m) limits.push_back(data.room[m].time);
  const i64 all = std::accumulate(limits.begin(), limits.end(), i64{0});
  std::vector<i64> needs;
  for (u32 use = 0; use < data.alternatives; ++use) {
    const auto [time, machine, slots] = data.alternative[data.uses[use]];
    i64 most = data.overtime == Overtime::kForbidden ? limits[machine] : all;
    if (data.overtime == Overtime::kPenalized)
      most = time / kMostPenalized < all ? time : all * kMostPenalized;
    needs.push_back(lesser(time, (2 * most) + 1));
  }
  return round_resource(limits, needs, stride);
}

// A limit far beyond all its needs is cut off too.
CoarseArrays::Resource round_slots(const Data& data, u32 stride) {
  std::vector<i64> limits;
  std::vector<i64> needs;
  for (u32 m = 0; m < data.machines; ++m) {
    i64 wanted = 0;
    for (u32 use = data.first_use[m]; use < data.first_use[m + 1]; ++use) {
      wanted += needs.emplace_back(
          lesser<i64>(data.alternative[data.uses[use]].slots, data.room[m].slots + 1));
    }
    limits.push_back(lesser(data.room[m].slots, wanted));
  }
  return round_resource(limits, needs, stride);
}

}  // namespace

CoarseArrays::CoarseArrays(const Data& data)
    : stride_(whole_warps(padded_for_lanes(data.alternatives))),
      time_(round_times(data, stride_)),
      slots_(round_slots(data, stride_)),
      time_weight_(static_cast<float>(data.time_weight * static_cast<double>(time_.unit))),
      batch_weight_(static_cast<float>(data.batch_weight)),
      use_of_(data.alternatives),
      machine_(stride_),
      part_(stride_),
      sibling_(std::size_t{2} * stride_, data.alternatives),
      batch_value_(stride_),
      part_time_(stride_) {
  for (u32 use = 0; use < data.alternatives; ++use) {
    use_of_[data.uses[use]] = use;
    machine_[use] = data.alternative[data.uses[use]].machine;
  }
  u32 longest = 1;
  for (u32 part = 0; part < data.parts; ++part)
    longest = greater(longest, static_cast<u32>(operations_of(data, part).size()));
  max_touched_ = greater(max_touched_, longest);
  others_ = lesser(longest - 1, CoarsePlant::kMaxOthers);
  other_.assign(std::size_t{others_} * stride_, data.alternatives);
  for (u32 part = 0; part < data.parts; ++part) link_part(data, part);
}

void CoarseArrays::link_part(const Data& data, u32 part) {
  const auto operations = operations_of(data, part);
  const auto count = static_cast<u32>(operations.size());
  const auto mean_time = [&](u32 operation) {
    double sum = 0;
    for (const u32 way : alternatives_of(data, operation)) sum += time_.need[use_of_[way]];
    return sum / static_cast<double>(alternatives_of(data, operation).size());
  };
  double time = 0;
  for (const u32 operation : operations) time += mean_time(operation);
  const u32 priced = lesser(count, others_ + 1);
  const double value = data.batch_weight * static_cast<double>(data.batch[part]) * priced / count;

  for (u32 i = 0; i < count; ++i) {
    const auto ways = alternatives_of(data, operations[i]);
    const auto way_count = static_cast<u32>(ways.size());
    const double other_time = time - mean_time(operations[i]);
    for (u32 w = 0; w < way_count; ++w) {
      const u32 use = use_of_[ways[w]];
      part_[use] = part;
      batch_value_[use] = static_cast<float>(value);
      part_time_[use] = static_cast<float>(other_time + time_.need[use]);
      for (u32 row = 0; row < lesser(way_count - 1, 2U); ++row)
        sibling_[(row * stride_) + use] = use_of_[ways[(w + 1 + row) % way_count]];
      for (u32 row = 0; row + 1 < priced; ++row) {
        other_[(row * stride_) + use] =
            use_of_[data.first_alternative[operations[(i + 1 + row) % count]]];
      }
    }
  }
}

}  // namespace fabevo::loading
