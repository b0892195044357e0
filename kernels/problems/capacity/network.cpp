#include "kernels/problems/capacity/network.hpp"

#include <algorithm>

namespace fabevo::capacity {

std::vector<double> Network::reach() const {
  std::vector<double> most;
  for (u32 product = 0; product < size(); ++product) {
    double& units = most.emplace_back(products[product].max);
    for (const MachineHours& entry : needs_of(product))
      units = std::min(units, hours[entry.machine] * entry.per_hour);
  }
  for (u32 choice = 0; choice < choices(); ++choice) {
    double units = 0;
    for (const u32 alt : alternatives_of(choice))
      units += hours[alternatives[alt].machine] * alternatives[alt].per_hour;
    most[product_of[choice]] = std::min(most[product_of[choice]], units);
  }
  return most;
}

double Plan::output(const Network& network) const {
  double sum = 0;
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
  for (std::size_t alt = 0; alt < flow.size(); ++alt)
    hours[network.alternatives[alt].machine] += flow[alt] * network.alternatives[alt].hours;
  return hours;
}

}  // namespace fabevo::capacity
