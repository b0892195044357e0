// The bounds at the nodes of exact pricing. Both are a sum of a *term* for each product that joins
// the group, plus a fixed charge for each new family and for a small size.
#pragma once

#include "host/problems/grouping/set_partitioning.hpp"

namespace fabevo::grouping {

/// For ATR, the cost is linear in the members once their count and their families are fixed, but
/// for the rounding up.
std::unique_ptr<partition::NodeBound> atr_node_bound(const GroupCosts& costs,
                                                     std::span<const double> duals);

/// For SSE, the cost is at least a convex quadratic in the members. Coordinate descent on its
/// box-constrained relaxation gives a tangent, which is a valid linear bound wherever it stops.
std::unique_ptr<partition::NodeBound> sse_node_bound(const GroupCosts& costs,
                                                     std::span<const double> duals);

}  // namespace fabevo::grouping
