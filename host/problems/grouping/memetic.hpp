// What the searches need to know of a grouping Problem, whichever its goal.
#pragma once

#include "host/ga/local_search.hpp"
#include "host/problems/grouping/model.hpp"
#include "host/problems/grouping/tuning.hpp"
#include "host/problems/partition/solve.hpp"

namespace fabevo::grouping {

/// How the problem's scores are judged. The problem must outlive the result.
Criterion<Score> criterion_of(const Problem& problem);

/// The problem, with the annealer's temperature set by the SSE of a good plan.
Problem scaled_to(const Problem& problem, const Score& good);

/// The Search::spec for the problem. Unless its goal is the least slack, each ATR is a niche.
SearchSpec search_spec(const Problem& problem);

/// The problem for the phases that grouping shares with batching. No plan costs less than
/// `known_bound`. The model and the problem must outlive the result.
partition::PartitionProblem as_partition_problem(const Model& model, const Problem& problem,
                                                 const GaParams& params, double known_bound);

/// Sets the annealer's goal as the search does: to the least slack for ATR, and for SSE to the
/// scale of greedy's plan.
LocalSearch prepare_local_search(const Problem& problem, Objective objective, const Tuning& tuning,
                                 SolveContext& context);

}  // namespace fabevo::grouping
