#pragma once

#include "host/problems/grouping/model.hpp"

namespace fabevo::grouping {

/// No plan needs fewer tools.
double least_atr(const Model& model);

}  // namespace fabevo::grouping
