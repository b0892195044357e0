#pragma once

#include "host/problems/grouping/model.hpp"

namespace fabevo::grouping {

/// A lower bound on the ATR (average tool requirement) of any plan.
double atr_lower_bound(const Model& model);

}  // namespace fabevo::grouping
