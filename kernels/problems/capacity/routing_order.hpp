#pragma once

#include "kernels/problems/capacity/network.hpp"

namespace fabevo::capacity {

/// A network's choices and alternatives, in the order in which the kernels route them.
struct RoutingOrder {
  /// With no `guide` the order is the network's own. A guide is the flows of a good plan: the
  /// choices that it does not split then come first, and each one's alternatives go by their flows.
  /// The fastest first is a poor rule where the fast alternatives hold the same types.
  RoutingOrder(const Network& network, std::span<const double> guide);

  std::vector<u32> product_of;
  std::vector<u32> first_alternative{0};
  std::vector<MachineHours> alternatives;
  std::vector<u32> place_in_network;  ///< Per alternative.
};

}  // namespace fabevo::capacity
