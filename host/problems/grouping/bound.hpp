#pragma once

#include "host/problems/grouping/model.hpp"

namespace fabevo::grouping {

/// No plan needs fewer tools.
double atr_lower_bound(const Model& model);

}  // namespace fabevo::grouping
