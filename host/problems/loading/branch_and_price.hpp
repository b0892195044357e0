#pragma once

#include <map>
#include <optional>

#include "host/problems/loading/master.hpp"

namespace fabevo::loading {

/// Branch and price over the Dantzig-Wolfe master. It branches on a part, or if all parts are
/// whole, on an alternative. It plunges from the node with the greatest bound, and a node's bound
/// is always the Lagrangian one, which owes nothing to the tolerances of the simplex method.
class BranchAndPrice {
 public:
  /// The arguments must outlive this.
  BranchAndPrice(PatternPricing& pricing, Master& master, BestDuals root);

  /// Solves one node, and leaves its children open. Plans of a COF up to `cutoff` are not wanted.
  /// Returns the node's solution, rounded, if it selects whole parts: that plan may need repair.
  std::optional<Genome> step(double cutoff, const StopToken& stop);

  [[nodiscard]] std::size_t open_nodes() const { return open_.size() + (next_ ? 1 : 0); }

  /// No plan has a greater COF than both this and the greatest cutoff so far.
  [[nodiscard]] double bound() const;

 private:
  /// A part of the search, with the best duals of its parent.
  struct Node {
    Restriction restriction;
    BestDuals best;
  };

  void fix_parts(Node& node, double cutoff) const;
  bool branch_on_part(const Node& node);
  bool branch_on_alternative(const Node& node, const std::vector<double>& taken);
  void open(Node first, Node second);
  [[nodiscard]] Genome rounded(const std::vector<double>& taken) const;

  PatternPricing& pricing_;
  const Data& data_;
  Master& master_;
  std::multimap<double, Node, std::greater<>> open_;  // By bound.
  std::optional<Node> next_;                          // Of the plunge.
  double of_leaves_ = -HUGE_VAL;  // The greatest bound of a node that could not be split.
};

}  // namespace fabevo::loading
