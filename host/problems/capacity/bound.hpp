// What follows from a price on each machine type's hours.
#pragma once

#include "kernels/common/stop_token.hpp"
#include "kernels/problems/capacity/network.hpp"

namespace fabevo::capacity {

/// Every product on its cheapest route.
struct Routing {
  Routing(const Network& network, std::span<const double> duals);

  std::vector<u32> alternative;  ///< Per choice.
  std::vector<double> cost;      ///< Per product, of one unit.
};

/// No plan has more output, whatever the prices, so long as none is negative.
double lagrangian_bound(const Network& network, std::span<const double> duals);

/// Prices near the optimal ones, all above zero, found without a linear program.
std::vector<double> approximate_duals(const Network& network, const StopToken& stop);

}  // namespace fabevo::capacity
