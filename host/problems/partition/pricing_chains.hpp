#pragma once

#include <span>

#include "host/ga/test_instance.hpp"
#include "host/problems/partition/labels.hpp"
#include "kernels/problems/partition/pricing.hpp"

namespace fabevo::partition {

/// The genomes of one round of heuristic pricing (kernels/problems/partition/pricing.hpp): a chain
/// for each anchor, which starts from that item alone. `cost_unit` is the cost that one unit of the
/// kernel's stands for. An item whose dual is minus infinity never joins a group.
Population pricing_chains(std::span<const double> duals, double cost_unit, const Members& anchors);

/// The group in a genome of pricing.
Members priced_group(std::span<const Word> genome);

/// Chains from a few of the items.
template <class Problem>
PricingSample pricing_sample(const std::shared_ptr<Problem>& problem, std::span<const double> duals,
                             double cost_unit) {
  constexpr u32 kChains = 5;
  Members anchors;
  for (u32 chain = 0; chain < kChains; ++chain)
    anchors.push_back(chain * static_cast<u32>(duals.size()) / kChains);
  const auto pricing = std::make_shared<Pricing<Problem>>(*problem);
  // The factory holds on to the problem, to which the pricing refers.
  return {[problem, pricing](const BackendOptions& options, ThreadPool& pool) {
            return make_evaluator(*pricing, options, pool);
          },
          pricing_chains(duals, cost_unit, anchors)};
}

}  // namespace fabevo::partition
