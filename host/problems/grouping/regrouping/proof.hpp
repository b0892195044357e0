#pragma once

#include "host/problems/grouping/model.hpp"
#include "host/problems/partition/tuning.hpp"
#include "host/solve/optimizer.hpp"

namespace fabevo::grouping {

/// Column generation in which a column is a group on one line, or a new group. The master has a row
/// for each product, each line and the moves. It ends with branch and bound over all the columns
/// within the gap.
///
/// `plans` must be feasible, with the best last. Returns that one or a better, with any bound that
/// was reached within the budget.
BoundedPlan<Genome> prove_regrouping(const Model& model, const Current& current,
                                     std::span<const Genome> plans, const partition::Tuning& tuning,
                                     const Budget& budget, ThreadPool& pool);

}  // namespace fabevo::grouping
