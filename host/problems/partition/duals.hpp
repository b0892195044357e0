#pragma once

#include "host/problems/partition/exact_pricing.hpp"

namespace fabevo::partition {

/// Duals that give each group of a plan a reduced cost of zero. If the plan were the relaxation's
/// optimum, an item's dual would lie between what it adds to its own group and the least that it
/// would add to another, so a group's cost is shared out along those ranges. Where limits on size
/// or whole costs leave no useful range, it is shared by weight.
std::vector<double> estimate_duals(const SetPartitioning& problem, const Genome& plan);

/// The same in single precision, and in units of `cost_unit`.
std::vector<float> pricing_duals(const SetPartitioning& problem, const Genome& plan,
                                 double cost_unit);

}  // namespace fabevo::partition
