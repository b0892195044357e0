#include "host/problems/grouping/model.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace fabevo::grouping {
namespace {

double power(double base, std::size_t exponent) {
  double result = 1;
  for (; exponent != 0; exponent /= 2, base *= base) result *= exponent % 2 != 0 ? base : 1;
  return result;
}

std::size_t count_families(const std::vector<u32>& family_of, const partition::Members& members) {
  std::vector<u32> families;
  families.reserve(members.size());
  for (const u32 product : members) families.push_back(family_of[product]);
  std::ranges::sort(families);
  return families.size() - std::ranges::unique(families).size();
}

}  // namespace

u32 Current::moves_in(std::span<const Word> plan) const {
  u32 moves = 0;
  for (u32 product = 0; product < line_of.size(); ++product)
    moves += is_move(product, plan[product]) ? 1 : 0;
  return moves;
}

// Bisection. It stops at 40 bits, so that the last bits of the system's erfc all but never show.
double normal_quantile(double probability) {
  constexpr int kHalvings = 44;
  double low = 0;
  double step = 16;
  for (int i = 0; i < kHalvings; ++i) {
    step /= 2;
    if (std::erfc((low + step) / std::numbers::sqrt2) / 2 >= 1 - probability) low += step;
  }
  return low;
}

double effectiveness(const Oee& oee, std::size_t size, std::size_t yield_families) {
  const double utilization = oee.utilization_high - ((oee.utilization_high - oee.utilization_low) *
                                                     power(oee.utilization_rate, size - 1));
  return oee.availability * utilization *
         ((oee.mixes_families ? yield_families : size) > 1 ? oee.mixing : 1) *
         power(oee.yield_penalty, yield_families - 1);
}

GroupMetrics compute_metrics(const Model& model, const partition::Members& members, double mean,
                             double squares) {
  const Demand& demand = model.demand;
  const double changeovers =
      model.oee.changeover * static_cast<double>(count_families(demand.setup_family, members) - 1);
  const double efficiency = changeovers == 0 ? 1 : mean / (mean + changeovers);
  const double oee =
      effectiveness(model.oee, members.size(), count_families(demand.yield_family, members)) *
      efficiency;
  if (mean == 0) return {oee, 0, 0};
  const double minutes = oee * model.oee.tool_minutes;
  const double deviation =
      demand.periods > 1 ? std::sqrt(std::max(squares, 0.0) / (demand.periods - 1)) : 0;
  const double tools =
      std::ceil(((mean + (model.oee.safety_factor * deviation)) / minutes) - kForgivenTools) + 0.0;
  const double gap = tools - (mean / minutes);
  return {oee, tools, (squares / minutes / minutes) + (demand.periods * gap * gap)};
}

std::vector<double> load_of(const Model& model, const partition::Members& members) {
  std::vector<double> load(model.demand.periods);
  for (const u32 product : members)
    std::ranges::transform(load, model.demand.of(product), load.begin(), std::plus());
  return load;
}

Metrics compute_metrics(const Model& model, const Genome& plan) {
  const u32 periods = model.demand.periods;
  Metrics metrics;
  metrics.members = partition::groups_of(plan);
  for (const partition::Members& members : metrics.members) {
    const std::vector<double> load = load_of(model, members);
    const double mean = std::accumulate(load.begin(), load.end(), 0.0) / periods;
    double squares = 0;
    for (const double minutes : load) squares += (minutes - mean) * (minutes - mean);
    GroupMetrics& group =
        metrics.groups.emplace_back(compute_metrics(model, members, mean, squares));
    const double capacity = (group.tools + kForgivenTools) * group.oee * model.oee.tool_minutes;
    group.periods_short = static_cast<u32>(
        std::ranges::count_if(load, [&](double minutes) { return minutes > capacity; }));
    metrics.atr += metrics.groups.back().tools;
    metrics.sse += metrics.groups.back().sse;
  }
  if (periods > 1) metrics.str = std::sqrt(metrics.sse / (periods - 1));
  if (metrics.str && metrics.atr > 0) metrics.cv = *metrics.str / metrics.atr;
  return metrics;
}

}  // namespace fabevo::grouping
