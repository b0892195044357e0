// View selection as an integer program.
//
// Column v is 1 if view v is chosen. For each query, list the views that answer it from the
// smallest up. A continuous column for each is 1 while none so far is chosen, and costs the step in
// rows to the next. This bounds as tightly as a column for each pair, with fewer entries.
#pragma once

#include <optional>

#include "host/milp/linear_model.hpp"
#include "host/problems/lattice/bound.hpp"
#include "host/problems/lattice/model.hpp"

namespace fabevo::lattice {

/// What reduced-cost fixing needs: it leaves out what no plan of at most `cost` can have.
struct Pruning {
  const Relaxation& relaxation;
  u128 cost;
};

/// Costs are in weights times rows. Returns nothing if the program would pass `max_columns`, or if
/// stopped.
std::optional<milp::LinearModel> formulate(const Problem& problem,
                                           const std::optional<Pruning>& pruning,
                                           std::size_t max_columns, const StopToken& stop);

/// The whole program, with costs in the user's units and each view's column named after it. Throws
/// InputError if it is too large.
milp::LinearModel formulate(const Model& model);

}  // namespace fabevo::lattice
