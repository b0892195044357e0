#pragma once

#include "host/problems/partition/exact_pricing.hpp"
#include "host/problems/partition/tuning.hpp"
#include "host/solve/checkpointed_phases.hpp"

namespace fabevo::partition {

/// What column generation needs of a partitioning problem.
struct ColumnProblem {
  std::unique_ptr<const SetPartitioning> costs;
  EvaluatorFactory pricing;  ///< Of its partition::Pricing.
  double cost_unit;          ///< The cost that one unit of the pricing kernel's stands for.
  double known_bound;        ///< No plan costs less.
};

/// Under `auto`, the most of the time for column generation and the wide searches. The memetic
/// search has the rest.
inline constexpr double kShareBeforeMemetic = 0.92;

/// What the phases before column generation have done for it.
enum class Groundwork : std::uint8_t {
  kNothing,
  kGoodPlan,  ///< It needs no warm-up, and must leave time for more wide searches.
  kDived,     ///< It need not look for plans either.
};

/// The phases of column generation, in turns with short runs of `search`. The good groups of each
/// population enter the pool, and each plan that is dived for starts a population.
void search_with_columns(CheckpointedPhases& phases, const Search& search,
                         const std::function<ColumnProblem()>& make_problem, Groundwork groundwork,
                         const Tuning& tuning);

}  // namespace fabevo::partition
