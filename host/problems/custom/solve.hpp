// The memetic search for a user's model.
#pragma once

#include "host/problems/custom/model.hpp"
#include "host/solve/solve_context.hpp"

namespace fabevo::custom {

inline double objective_of(const Score& score) { return signed_from_ordered(score.primary); }

std::unique_ptr<Operators> operators_for(const Problem& problem);

GaParams memetic_params(const Problem& problem);

/// Makes evaluators that refuse a bad cost. `model` must outlive them.
EvaluatorFactory evaluators_for(const Model& model);

/// The best genome found, which may be infeasible.
Genome solve(const Model& model, SolveContext& context, const std::optional<Genome>& start);

}  // namespace fabevo::custom
