// Tells the user what a model did wrong. Each function here throws InputError.
#pragma once

#include "kernels/problems/custom/problem.hpp"

namespace fabevo::custom {

/// Throws unless nothing was found.
void require_no_finding(const Problem& problem, const Finding& finding, const Word* genome);

/// Throws if the score is that of a bad cost.
void require_good_cost(const Problem& problem, const Score& score, const Word* genome);

/// Runs the checked build on some moves from each genome, and compares `delta` with `evaluate`.
void try_moves(const Problem& problem, const Population& starts, u32 moves);

/// Passes each batch on to `inner`, and throws for any bad cost. `problem` must outlive the result.
std::unique_ptr<Evaluator> refusing_bad_costs(std::unique_ptr<Evaluator> inner,
                                              const Problem& problem);

}  // namespace fabevo::custom
