#pragma once

#include "host/problems/partition/exact_pricing.hpp"
#include "host/problems/partition/tuning.hpp"
#include "host/solve/genetic_optimizer.hpp"

namespace fabevo::partition {

/// What column generation needs of a partitioning problem.
struct ColumnProblem {
  std::unique_ptr<const SetPartitioning> costs;
  EvaluatorFactory pricing;  ///< Of its partition::Pricing.
  double cost_unit;          ///< The cost that one unit of the pricing kernel's stands for.
  double known_bound;        ///< No plan costs less.
};

/// The phases of column generation, in turns with short runs of `search`. The good groups of each
/// population enter the pool, and each plan that is dived for starts a population.
void search_with_columns(GeneticOptimizer& optimizer, const Search& search,
                         const std::function<ColumnProblem()>& make_problem, const Tuning& tuning);

}  // namespace fabevo::partition
