#pragma once

#include "host/problems/partition/exact_pricing.hpp"
#include "host/problems/partition/tuning.hpp"
#include "host/solve/checkpointed_phases.hpp"

namespace fabevo::partition {

/// Column generation is left out for more items than this, since each simplex iteration takes too
/// long.
inline constexpr u32 kMaxItemsForColumns = 1000;

/// What a partitioning problem gives to search_with_columns.
struct ColumnProblem {
  const SetPartitioning& costs;
  EvaluatorPool& pricing;  ///< Of its partition::Pricing.
  double cost_unit;        ///< The cost that one unit of the pricing kernel's stands for.
  double known_bound;      ///< No plan costs less.
};

/// Whether column generation can be expected to pay for so many items, in the time that is left.
bool columns_pay(u32 items, const StopToken& stop);

/// Column generation and short genetic algorithms in turns. The good groups of each population
/// enter the pool, and each plan that is dived for or recombined from the pool starts a population.
/// If it is `exhaustive`, only the time limit and the memory end the proof.
void search_with_columns(BoundingPhase& phase, const ColumnProblem& problem, const Tuning& tuning,
                         bool exhaustive);

}  // namespace fabevo::partition
