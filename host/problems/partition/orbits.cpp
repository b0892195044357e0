#include "host/problems/partition/orbits.hpp"

#include <algorithm>

#include "host/problems/partition/exact_pricing.hpp"

namespace fabevo::partition {

Orbits::Orbits(const SetPartitioning& problem) {
  for (u32 item = 0; item < problem.items(); ++item) {
    const auto found = std::ranges::find_if(members_, [&](const Members& orbit) {
      return problem.are_interchangeable(orbit.front(), item);
    });
    const auto orbit = static_cast<u32>(found - members_.begin());
    if (orbit == count()) members_.emplace_back();
    members_[orbit].push_back(item);
    orbit_of_.push_back(orbit);
  }
}

std::vector<double> Orbits::averaged(std::span<const double> duals) const {
  std::vector<double> means(duals.size());
  for (const Members& orbit : members_) {
    double sum = 0;
    for (const u32 item : orbit) sum += duals[item];
    for (const u32 item : orbit) means[item] = sum / static_cast<double>(orbit.size());
  }
  return means;
}

Members Orbits::best_equivalent(const Members& group, std::span<const double> duals) const {
  Members best;
  for (const u32 member : group) {
    u32 chosen = kNone;
    for (const u32 item : members_[of(member)]) {
      if ((chosen == kNone || duals[item] > duals[chosen]) && std::ranges::count(best, item) == 0)
        chosen = item;
    }
    best.push_back(chosen);
  }
  std::ranges::sort(best);
  return best;
}

std::vector<Members> Orbits::made_disjoint(std::vector<Members> groups) const {
  std::vector<u32> taken(count());
  for (Members& group : groups) {
    for (u32& item : group) {
      const u32 orbit = of(item);
      item = members_[orbit][taken[orbit]++ % size(orbit)];
    }
    std::ranges::sort(group);
  }
  return groups;
}

}  // namespace fabevo::partition
