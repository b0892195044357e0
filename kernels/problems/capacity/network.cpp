#include "kernels/problems/capacity/network.hpp"

namespace fabevo::capacity {

std::vector<double> Network::reach() const {
  std::vector<double> most;
  for (u32 product = 0; product < size(); ++product) {
    double& units = most.emplace_back(products[product].max);
    for (const Use& use : needs_of(product))
      units = lesser(units, hours[use.machine] * use.per_hour);
  }
  for (u32 choice = 0; choice < choices(); ++choice) {
    double units = 0;
    for (const u32 way : ways_of(choice)) units += hours[ways[way].machine] * ways[way].per_hour;
    most[product_of[choice]] = lesser(most[product_of[choice]], units);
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
    for (const Use& use : network.needs_of(product))
      hours[use.machine] += quantity[product] * use.hours;
  }
  for (std::size_t way = 0; way < flow.size(); ++way)
    hours[network.ways[way].machine] += flow[way] * network.ways[way].hours;
  return hours;
}

}  // namespace fabevo::capacity
