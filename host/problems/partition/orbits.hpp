#pragma once

#include <span>
#include <vector>

#include "host/problems/partition/labels.hpp"

namespace fabevo::partition {

class SetPartitioning;

/// The items of a problem in *orbits*: sets whose members are interchangeable, such as the orders
/// of one product. Groups that have as many items of each orbit are *equivalent*, and cost the
/// same. A proof that tells them apart repeats all its work for each permutation of an orbit.
class Orbits {
 public:
  explicit Orbits(const SetPartitioning& problem);

  /// Orbits are numbered in the order of their first items.
  [[nodiscard]] u32 count() const { return static_cast<u32>(members_.size()); }
  [[nodiscard]] u32 of(u32 item) const { return orbit_of_[item]; }
  [[nodiscard]] u32 size(u32 orbit) const { return static_cast<u32>(members_[orbit].size()); }

  /// Each item's dual replaced by the mean of its orbit's. Their sum stays, and a group's reduced
  /// cost becomes the mean of those of its equivalents.
  [[nodiscard]] std::vector<double> averaged(std::span<const double> duals) const;

  /// The equivalent group with the least reduced cost at these duals, in ascending order.
  [[nodiscard]] Members best_equivalent(const Members& group, std::span<const double> duals) const;

  /// An equivalent of each group, such that no two share an item unless an orbit runs out.
  [[nodiscard]] std::vector<Members> made_disjoint(std::vector<Members> groups) const;

 private:
  std::vector<u32> orbit_of_;
  std::vector<Members> members_;
};

}  // namespace fabevo::partition
