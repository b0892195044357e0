#include "host/problems/partition/duals.hpp"

#include <algorithm>
#include <numeric>

namespace fabevo::partition {
namespace {

/// What an item adds to the cost of a group, which may or may not have it.
double marginal_cost(const SetPartitioning& problem, Members group, u32 item) {
  std::erase(group, item);
  const double without = group.empty() ? 0 : problem.cost(group);
  group.push_back(item);
  return problem.cost(group) - without;
}

}  // namespace

std::vector<double> estimate_duals(const SetPartitioning& problem, const Genome& plan) {
  const std::vector<Members> groups = groups_of(plan);
  const bool has_ranges = problem.max_groups() == problem.items() && !problem.has_integer_costs() &&
                          problem.constraints() == nullptr;
  std::vector<double> duals(problem.items());
  for (const Members& group : groups) {
    std::vector<double> ranges;
    double rest = problem.cost(group);
    for (const u32 item : group) {
      double most = has_ranges ? problem.cost({item}) : problem.weight(item);
      for (const Members& other : groups) {
        if (has_ranges && &other != &group)
          most = std::min(most, marginal_cost(problem, other, item));
      }
      duals[item] = has_ranges ? marginal_cost(problem, group, item) : 0;
      ranges.push_back(std::max(most - duals[item], 0.0));
      rest -= duals[item];
    }
    const double all = std::accumulate(ranges.begin(), ranges.end(), 0.0);
    for (std::size_t i = 0; i < group.size(); ++i) {
      duals[group[i]] +=
          rest * (all > 0 ? ranges[i] / all : 1.0 / static_cast<double>(group.size()));
    }
  }
  return duals;
}

std::vector<float> pricing_duals(const SetPartitioning& problem, const Genome& plan,
                                 double cost_unit) {
  std::vector<float> duals;
  for (const double dual : estimate_duals(problem, plan))
    duals.push_back(static_cast<float>(dual / cost_unit));
  return duals;
}

}  // namespace fabevo::partition
