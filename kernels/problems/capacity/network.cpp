#include "kernels/problems/capacity/network.hpp"

#include <algorithm>
#include <cmath>

namespace fabevo::capacity {

bool Network::holds_others() const {
  return std::ranges::any_of(alternatives, [](const MachineHours& alt) { return alt.with != 0; });
}

std::vector<double> Network::reach() const {
  std::vector<double> most;
  for (u32 product = 0; product < size(); ++product) {
    double& units = most.emplace_back(products[product].max);
    for (const MachineHours& entry : needs_of(product))
      units = std::min(units, hours[entry.machine] * entry.per_hour);
  }
  for (u32 choice = 0; choice < choices(); ++choice) {
    double units = 0;
    for (const u32 alt : alternatives_of(choice)) {
      double room = HUGE_VAL;
      for_each_type(alternatives[alt], [&](u32 type) { room = std::min(room, hours[type]); });
      units += room * alternatives[alt].per_hour;
    }
    most[product_of[choice]] = std::min(most[product_of[choice]], units);
  }
  return most;
}

double Plan::output(const Network& network) const {
  double sum = network.offset;
  for (u32 product = 0; product < network.size(); ++product)
    sum += network.products[product].value * quantity[product];
  return sum;
}

std::vector<double> Plan::load(const Network& network) const {
  std::vector<double> hours(network.machines());
  for (u32 product = 0; product < network.size(); ++product) {
    for (const MachineHours& entry : network.needs_of(product))
      hours[entry.machine] += quantity[product] * entry.hours;
  }
  for (std::size_t alt = 0; alt < flow.size(); ++alt) {
    const MachineHours& entry = network.alternatives[alt];
    network.for_each_type(entry, [&](u32 type) { hours[type] += flow[alt] * entry.hours; });
  }
  return hours;
}

}  // namespace fabevo::capacity
