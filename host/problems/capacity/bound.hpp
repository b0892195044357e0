// The Lagrangian relaxation of the machines' hours. A dual is the value of an hour on a machine
// type.
#pragma once

#include "kernels/common/stop_token.hpp"
#include "kernels/problems/capacity/network.hpp"

namespace fabevo::capacity {

/// Every product's cheapest route at given duals.
struct Routing {
  Routing(const Network& network, std::span<const double> duals);

  std::vector<u32> alternative;  ///< Per choice: its cheapest alternative.
  std::vector<double> cost;      ///< Per product: the cost of one unit.
};

/// An upper bound on the output, which is valid for any duals that are not negative.
double lagrangian_bound(const Network& network, std::span<const double> duals);

/// Duals near the optimal ones, all above zero, found without a linear program.
std::vector<double> approximate_duals(const Network& network, const StopToken& stop);

}  // namespace fabevo::capacity
