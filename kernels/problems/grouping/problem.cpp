#include "kernels/problems/grouping/problem.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "kernels/problems/grouping/cpu_simd.hpp"
#include "kernels/problems/partition/evaluate.hpp"

namespace fabevo::grouping {
namespace {

/// The power of two in units of which `total` has this many bits.
double unit_for(double total, int bits) {
  constexpr int kMinExponent = -200;
  return std::ldexp(1.0, std::max(total > 0 ? std::ilogb(total) + 1 - bits : 0, kMinExponent));
}

}  // namespace

double Demand::mean(u32 product) const {
  return std::accumulate(of(product).begin(), of(product).end(), 0.0) / periods;
}

DemandArrays::DemandArrays(const Demand& demand, const Oee& oee, ThreadPool& pool,
                           const StopToken& stop)
    : rules_(demand.products(), demand.limits) {
  const u32 products = demand.products();
  scalars_.items = {products, products, products, nullptr, nullptr, nullptr};
  scalars_.periods = demand.periods;
  scalars_.padded_periods = round_up(demand.periods, kPeriodBlock);
  for (u32 i = 0; i < products; ++i)
    families_.push_back(partition::family_pair(demand.yield_family[i], demand.setup_family[i]));
  list_families(demand.yield_family);
  list_families(demand.setup_family);
  const double load_unit = quantize_loads(demand);
  const double deviation_unit = quantize_deviations(demand);
  tabulate(oee, load_unit);
  multiply_pairs(pool, stop);
  if (demand.periods > 1) {
    scalars_.safety =
        oee.safety_factor * (deviation_unit / load_unit) / std::sqrt(demand.periods - 1.0);
  }

  // SSE has 40 bits with all products apart, which leaves room for plans that are far worse.
  const double pair_sse = (deviation_unit / load_unit) * (deviation_unit / load_unit);
  double apart = 0;
  for (u32 i = 0; i < products; ++i) {
    const auto own = static_cast<double>(pairs_[(std::size_t{i} * products) + i]);
    apart += (own * pair_sse * size_factor_[1] * size_factor_[1] *
              (1 + (oee.safety_factor * oee.safety_factor))) +
             demand.periods;
  }
  sse_unit_ = unit_for(apart, 40);
  scalars_.pair_weight = pair_sse / sse_unit_;
  scalars_.gap_weight = demand.periods / sse_unit_;
  if (complete_) coarsen(oee, pool);
}

void DemandArrays::list_families(const std::vector<u32>& family_of) {
  const auto key = [&](u32 product) { return family_of[product]; };
  const auto start = static_cast<u32>(by_family_.size());
  std::vector<u32> order(size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, key);
  for (const u32 family : family_of) {
    const auto members = std::ranges::equal_range(order, family, {}, key);
    family_.push_back({start + static_cast<u32>(members.begin() - order.begin()),
                       static_cast<u32>(members.size())});
  }
  by_family_.insert(by_family_.end(), order.begin(), order.end());
}

double DemandArrays::quantize_loads(const Demand& demand) {
  double total = 0;
  for (u32 i = 0; i < size(); ++i) total += demand.mean(i);
  const double unit = unit_for(total, 61);
  for (u32 i = 0; i < size(); ++i)
    load_.push_back(static_cast<i64>(std::ceil(demand.mean(i) / unit)));
  return unit;
}

double DemandArrays::quantize_deviations(const Demand& demand) {
  std::vector<double> widest(demand.periods);
  for (u32 i = 0; i < size(); ++i) {
    const double mean = demand.mean(i);
    for (u32 t = 0; t < demand.periods; ++t) widest[t] += std::abs(demand.of(i)[t] - mean);
  }
  const double unit = unit_for(
      std::sqrt(std::inner_product(widest.begin(), widest.end(), widest.begin(), 0.0)), 30);
  deviation_.resize(std::size_t{size()} * scalars_.padded_periods);
  for (u32 i = 0; i < size(); ++i) {
    const double mean = demand.mean(i);
    for (u32 t = 0; t < demand.periods; ++t) {
      deviation_[(std::size_t{i} * scalars_.padded_periods) + t] =
          static_cast<std::int32_t>(std::round((demand.of(i)[t] - mean) / unit));
    }
  }
  return unit;
}

void DemandArrays::tabulate(const Oee& oee, double load_unit) {
  constexpr double kLargestFactor = 0x1p200;
  scalars_.changeover = oee.changeover / load_unit;
  size_factor_ = yield_factor_ = {0};
  double shortfall = oee.utilization_high - oee.utilization_low;
  double yield = 1;
  for (u32 count = 1; count <= size(); ++count) {
    const double effective = oee.availability * (oee.utilization_high - shortfall) *
                             (count > 1 && !oee.mixes_families ? oee.mixing : 1);
    size_factor_.push_back(load_unit / (effective * oee.tool_minutes));
    yield_factor_.push_back(1 / std::max(yield, 1 / kLargestFactor));
    shortfall *= oee.utilization_rate;
    yield *= oee.yield_penalty * (count == 1 && oee.mixes_families ? oee.mixing : 1);
  }
}

void DemandArrays::multiply_pairs(ThreadPool& pool, const StopToken& stop) {
  const std::size_t count = size();
  const u32 width = scalars_.padded_periods;
  pairs_.resize(count * count);
  pool.for_each(size(), 16, [&](u32 a) {
    if (stop.requested()) return;
    simd::dot_products(&deviation_[std::size_t{a} * width], deviation_.data(), size(), width,
                       &pairs_[a * count]);
  });
  complete_ = !stop.requested();
}

void DemandArrays::coarsen(const Oee& oee, ThreadPool& pool) {
  // No product of three factors may overflow, since infinity times zero is not a number.
  const auto bounded = [](double factor) { return static_cast<float>(std::min(factor, 0x1p40)); };
  coarse_ = {kernel_data().items, pool};
  const double load_unit = coarse_.load_unit();
  for (const double factor : size_factor_)
    coarse_size_factor_.push_back(bounded(factor * load_unit));
  for (const double factor : yield_factor_) coarse_yield_factor_.push_back(bounded(factor));
  // The tables also give what an empty group, and the group of all, become with one more product.
  CoarseFactors& factors = scalars_.factors;
  factors.yield_step = bounded(1 / oee.yield_penalty);
  coarse_yield_factor_.front() = 1 / factors.yield_step;
  coarse_size_factor_.push_back(coarse_size_factor_.back());
  coarse_yield_factor_.push_back(coarse_yield_factor_.back());
  factors.safety = bounded(scalars_.safety * std::sqrt(coarse_.pair_unit()) / load_unit);
  factors.is_general = oee.mixes_families || scalars_.safety != 0;
  factors.changeover = bounded(scalars_.changeover / load_unit);
  factors.root_pair_weight = static_cast<float>(
      std::min(std::sqrt(scalars_.pair_weight * coarse_.pair_unit()) / load_unit, 0x1p60));
  factors.gap_weight = static_cast<float>(scalars_.gap_weight);
  scale_temperatures();
}

void DemandArrays::scale_temperatures() {
  const partition::CoarseItems coarse = kernel_data().coarse;
  float sum = 0;
  for (const i32 variance : std::span(coarse.self_pair, size()))
    sum += temperature_scale_.emplace_back(std::sqrt(std::sqrt(static_cast<float>(variance) + 1)));
  for (float& scale : temperature_scale_) scale *= static_cast<float>(size()) / sum;
}

TeamSizes team_sizes(const Data& data) {
  const u32 useful = data.items.count / data.tuning.items_per_scoring_thread;
  return {block_size<partition::EvalWorkspace>(data, useful), kWarpSize};
}

}  // namespace fabevo::grouping
