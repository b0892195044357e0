#include "host/problems/grouping/bound.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace fabevo::grouping {

namespace {

std::vector<u32> family_sizes(const std::vector<u32>& family_of) {
  std::vector<u32> sizes(std::ranges::max(family_of) + 1);
  for (const u32 family : family_of) ++sizes[family];
  return sizes;
}

/// The standard deviations of the groups' loads add up to at least that of all load together.
double safety_tools(const Model& model, u32 max_size) {
  const std::vector<double> load = load_of(model, partition::singletons(model.demand.products()));
  const double mean = std::accumulate(load.begin(), load.end(), 0.0) / model.demand.periods;
  double squares = 0;
  for (const double minutes : load) squares += (minutes - mean) * (minutes - mean);
  const double best =
      std::max(effectiveness(model.oee, 1, 1), effectiveness(model.oee, max_size, 1));
  return model.oee.safety_factor * std::sqrt(squares / (model.demand.periods - 1)) /
         (best * model.oee.tool_minutes);
}

}  // namespace

// A group's tools are at least the sum of its members' shares, and no share is less than in the
// best group that could be formed around that member. That is the member alone, or in a group
// within its setup family, or in a mixed one, where each setup family pays half a changeover.
double atr_lower_bound(const Model& model) {
  const Demand& demand = model.demand;
  const std::vector<u32> yield_sizes = family_sizes(demand.yield_family);
  const std::vector<u32> setup_sizes = family_sizes(demand.setup_family);
  const u32 largest = std::ranges::max(yield_sizes);
  const u32 max_size = std::min(demand.products(), demand.limits.max_size);
  const bool has_safety = model.oee.safety_factor > 0 && demand.periods > 1;
  double total = 0;
  for (u32 product = 0; product < demand.products(); ++product) {
    const double mean = demand.mean(product);
    if (mean == 0) continue;
    const auto tools_among = [&](u32 most, double minutes) {
      double best = 0;
      u32 size = yield_sizes[demand.yield_family[product]];
      for (u32 families = 1; families <= yield_sizes.size(); ++families, size += largest) {
        if (std::min(size, most) > 1)
          best = std::max(best, effectiveness(model.oee, std::min(size, most), families));
        if (size >= most || (families > 1 && effectiveness(model.oee, most, families) <= best))
          break;
      }
      return best == 0 ? HUGE_VAL : minutes / (best * model.oee.tool_minutes);
    };
    const u32 setup_size = setup_sizes[demand.setup_family[product]];
    const double alone = has_safety
                             ? mean / (effectiveness(model.oee, 1, 1) * model.oee.tool_minutes)
                             : compute_metrics(model, {product}, mean, 0).tools;
    total += std::min({alone, tools_among(std::min(setup_size, max_size), mean),
                       tools_among(max_size, mean + (model.oee.changeover / 2 / setup_size))});
  }
  if (has_safety) total += safety_tools(model, max_size);
  return std::ceil((total * (1 - 1e-12)) - (demand.products() * kForgivenTools)) + 0.0;
}

}  // namespace fabevo::grouping
