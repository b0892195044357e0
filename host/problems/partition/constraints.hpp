#pragma once

#include <functional>

#include "host/problems/partition/exact_pricing.hpp"
#include "kernels/problems/partition/rule_arrays.hpp"

namespace fabevo::partition {

/// The rules and the largest size, for plans and groups on the host.
class Constraints {
 public:
  Constraints(u32 items, const GroupLimits& limits);
  Constraints(const Constraints&) = delete;
  Constraints& operator=(const Constraints&) = delete;

  [[nodiscard]] bool active() const { return items_.rules.active; }
  [[nodiscard]] bool allows_group(const Members& group) const;
  [[nodiscard]] bool allows_plan(std::span<const Word> plan) const;

  /// enforce_rules(), if there are any.
  void enforce(std::span<Word> plan) const;
  [[nodiscard]] Genome enforced(Genome plan) const;

  /// An allowed group that is much like this one, and has `anchor`. It is in ascending order.
  [[nodiscard]] Members nearest_allowed(const Members& group, u32 anchor) const;

  /// The duals with each bound set's sum shared out by `weight`. That leaves the reduced cost of
  /// every allowed group as it was, and takes away what splitting a set would seem to gain.
  [[nodiscard]] std::vector<double> shared_out(std::span<const double> duals,
                                               const std::function<double(u32)>& weight) const;

  /// A node bound that also prunes what the rules forbid. `make_inner` gets the `duals`, which the
  /// result keeps.
  [[nodiscard]] std::unique_ptr<NodeBound> node_bound(
      std::vector<double> duals,
      const std::function<std::unique_ptr<NodeBound>(std::span<const double>)>& make_inner) const;

  /// An item with those that it is bound to, in ascending order.
  [[nodiscard]] Members bound_set(u32 item) const;

 private:
  RuleArrays arrays_;
  Items items_;
};

}  // namespace fabevo::partition
