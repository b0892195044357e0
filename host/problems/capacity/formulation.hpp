// The whole model, in the user's units and with named columns, for another solver.
#pragma once

#include "host/milp/linear_model.hpp"
#include "host/problems/capacity/purchases.hpp"

namespace fabevo::capacity {

/// The linear program, which minimizes the negated sum of the scenarios' outputs.
milp::LinearModel formulate(std::span<const Horizon> horizons);

/// The integer program of what to buy.
milp::LinearModel formulate(const PurchaseProblem& problem);

}  // namespace fabevo::capacity
