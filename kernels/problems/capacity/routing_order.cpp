#include "kernels/problems/capacity/routing_order.hpp"

#include <algorithm>
#include <numeric>

namespace fabevo::capacity {

RoutingOrder::RoutingOrder(const Network& network, std::span<const double> guide) {
  const auto flow = [&](u32 alt) { return guide.empty() ? 0 : guide[alt]; };
  std::vector<u32> choices(network.choices());
  std::iota(choices.begin(), choices.end(), 0);
  std::ranges::stable_partition(choices, [&](u32 choice) {
    return std::ranges::count_if(network.alternatives_of(choice),
                                 [&](u32 alt) { return flow(alt) > 0; }) <= 1;
  });
  for (const u32 choice : choices) {
    product_of.push_back(network.product_of[choice]);
    for (const u32 alt : network.alternatives_of(choice)) place_in_network.push_back(alt);
    if (!guide.empty()) {
      std::ranges::stable_sort(std::span(place_in_network).subspan(first_alternative.back()),
                               std::greater(), flow);
    }
    first_alternative.push_back(static_cast<u32>(place_in_network.size()));
  }
  for (const u32 alt : place_in_network) alternatives.push_back(network.alternatives[alt]);
}

}  // namespace fabevo::capacity
