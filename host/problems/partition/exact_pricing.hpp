// Exact pricing for set partitioning. A group's reduced cost is its cost less its members' duals.
#pragma once

#include <memory>

#include "host/problems/partition/labels.hpp"
#include "host/problems/partition/orbits.hpp"
#include "kernels/backends/cpu/thread_pool.hpp"
#include "kernels/common/stop_token.hpp"

namespace fabevo::partition {

class Constraints;

/// The bound at the nodes of exact pricing, for one set of duals on one thread.
class NodeBound {
 public:
  NodeBound() = default;
  NodeBound(const NodeBound&) = delete;
  NodeBound& operator=(const NodeBound&) = delete;
  virtual ~NodeBound() = default;

  /// A node stands for the groups that have all of `group`, and one or more of `free`. This removes
  /// from `free` items that are in no such group with a reduced cost below `threshold`, and puts
  /// the best item to branch on last. Neither list is empty on entry.
  virtual void prune(const Members& group, Members& free, double threshold) = 0;
};

/// A set partitioning problem, in floating point: split the items into groups of least total cost.
class SetPartitioning {
 public:
  SetPartitioning() = default;
  SetPartitioning(const SetPartitioning&) = delete;
  SetPartitioning& operator=(const SetPartitioning&) = delete;
  virtual ~SetPartitioning() = default;

  [[nodiscard]] virtual u32 items() const = 0;
  [[nodiscard]] virtual u32 max_groups() const { return items(); }

  /// The rules on groups, if there are any. cost() and node_bound() must heed them.
  [[nodiscard]] virtual const Constraints* constraints() const { return nullptr; }

  /// Whether every cost is a whole number, so that a bound may be rounded up.
  [[nodiscard]] virtual bool has_integer_costs() const { return false; }

  /// A group's cost, which is infinite if no feasible plan has the group. Threads may share this.
  [[nodiscard]] virtual double cost(const Members& group) const = 0;

  /// Whether swapping two items leaves the cost of every group as it is.
  [[nodiscard]] virtual bool are_interchangeable(u32 a, u32 b) const = 0;

  /// How much an item can change a cost. Exact pricing settles the weightiest items first.
  [[nodiscard]] virtual double weight(u32 item) const = 0;

  /// The `duals` must outlive the result.
  [[nodiscard]] virtual std::unique_ptr<NodeBound> node_bound(
      std::span<const double> duals) const = 0;
};

/// What exact pricing is to find, and when it gives up.
struct PricingRequest {
  std::span<const double> duals;  ///< Per item.
  double threshold = 0;           ///< Only groups with a reduced cost below this are wanted.

  /// Whether every such group is wanted. Otherwise some are, and among them the least.
  bool all = false;

  u64 max_work = ~u64{0};  ///< In free items, summed over the nodes.
  std::size_t max_groups = ~std::size_t{0};

  /// If set, one of each set of equivalent groups is found. The duals must then be averaged.
  const Orbits* orbits = nullptr;
};

/// What exact pricing found.
struct PricedGroups {
  std::vector<Members> groups;  ///< Each in ascending order.
  double least;                 ///< No group has a lower reduced cost. At most the threshold.
  u64 work = 0;                 ///< As in PricingRequest::max_work.
};

/// Depth-first branch and bound over all groups. Returns nothing if it was stopped, or passed a
/// limit. Unless it is stopped, the result does not depend on the threads.
std::optional<PricedGroups> price_exactly(const SetPartitioning& problem,
                                          const PricingRequest& request, ThreadPool& pool,
                                          const StopToken& stop);

}  // namespace fabevo::partition
