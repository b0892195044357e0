#include "kernels/problems/loading/problem.hpp"
#include "kernels/problems/loading/evaluate.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

namespace fabevo::loading {
namespace {

/// The least power of ten that makes all the values whole, if their sum then still fits.
double decimal_scale(const std::vector<double>& values, double largest_sum = 0x1p60) {
  constexpr double kFinest = 1e9;
  const double sum = std::accumulate(values.begin(), values.end(), 0.0);
  double scale = 1;
  const auto is_whole = [&scale](double value) {
    return std::abs((value * scale) - std::round(value * scale)) <= 1e-14 * value * scale;
  };
  while (sum * scale > largest_sum) scale /= 10;
  while (scale < kFinest && sum * scale * 10 <= largest_sum &&
         !std::ranges::all_of(values, is_whole))
    scale *= 10;
  return scale;
}

/// For each index, the range of `first` that it lies in.
std::vector<u32> owners(const std::vector<u32>& first) {
  std::vector<u32> owner;
  for (u32 i = 0; i + 1 < first.size(); ++i) owner.resize(first[i + 1], i);
  return owner;
}

}  // namespace

Problem::Problem(const Plant& plant)
    : ideal_(plant.balance_weight + plant.throughput_weight),
      first_operation_(plant.first_operation),
      first_alternative_(plant.first_alternative),
      part_of_(owners(first_operation_)),
      operation_of_(owners(first_alternative_)),
      tooling_(plant) {
  scalars_.parts = plant.parts();
  scalars_.operations = plant.operations();
  scalars_.alternatives = static_cast<u32>(plant.alternatives.size());
  scalars_.machines = static_cast<u32>(plant.machines.size());
  scalars_.overtime = plant.overtime;
  scalars_.objective = plant.objective;
  quantize_batches(plant);
  quantize_times(plant);
  list_arcs();
  coarse_ = CoarseArrays(kernel_data());
  hints_ = {std::vector<Multipliers>(scalars_.machines), std::vector<float>(scalars_.alternatives),
            std::vector<float>(scalars_.parts)};
}

void Problem::quantize_batches(const Plant& plant) {
  const bool by_value = plant.objective == Objective::kThroughput;
  const std::vector<double>& amounts = by_value ? plant.value : plant.batch;
  const auto required = std::ranges::count(plant.required, true);
  batch_scale_ = decimal_scale(amounts, 0x1p60 / static_cast<double>(required + 1));
  for (const double amount : amounts)
    scalars_.all_batches += batch_.emplace_back(std::llround(amount * batch_scale_));
  if (by_value) ideal_ = units(scalars_.all_batches);
  scalars_.batch_weight = (by_value ? ideal_ : plant.throughput_weight) /
                          static_cast<double>(std::max<i64>(scalars_.all_batches, 1));
  scalars_.required_bit = std::bit_width(static_cast<u64>(scalars_.all_batches));
  scalars_.all_required = required << scalars_.required_bit;
  for (std::size_t part = 0; part < plant.required.size(); ++part)
    batch_[part] += plant.required[part] ? i64{1} << scalars_.required_bit : 0;
}

void Problem::quantize_times(const Plant& plant) {
  std::vector<double> minutes;
  for (u32 alt = 0; alt < scalars_.alternatives; ++alt) {
    minutes.push_back(plant.batch[part_of_[operation_of_[alt]]] * plant.alternatives[alt].minutes);
  }
  for (const Plant::Machine& machine : plant.machines) minutes.push_back(machine.minutes);
  time_scale_ = decimal_scale(minutes);

  for (u32 alt = 0; const Plant::Alternative& alternative : plant.alternatives) {
    alternatives_.push_back(
        {std::llround(minutes[alt++] * time_scale_), alternative.machine, alternative.slots});
  }
  for (const Plant::Machine& machine : plant.machines) {
    limits_.push_back({std::llround(machine.minutes * time_scale_), machine.slots});
    scalars_.all_time += limits_.back().time;
  }
  if (plant.objective == Objective::kCof) {
    scalars_.time_weight =
        plant.balance_weight / static_cast<double>(std::max<i64>(scalars_.all_time, 1));
  }
}

void Problem::list_arcs() {
  first_arc_.assign(scalars_.machines + 1, 0);
  for (const Alternative& alternative : alternatives_) ++first_arc_[alternative.machine + 1];
  std::partial_sum(first_arc_.begin(), first_arc_.end(), first_arc_.begin());
  std::vector<u32> next = first_arc_;
  arcs_.resize(scalars_.alternatives);
  for (u32 alt = 0; alt < scalars_.alternatives; ++alt)
    arcs_[next[alternatives_[alt].machine]++] = alt;
}

TeamSizes team_sizes(const Data& data) {
  const u32 useful = data.operations / data.tuning.operations_per_scoring_thread;
  return {.score = block_size<EvalWorkspace>(data, useful), .search = kWarpSize, .repair = 1};
}

}  // namespace fabevo::loading
