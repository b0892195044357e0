#pragma once

#include "src/problem.hpp"

namespace fabevo::grouping {

ProblemKind kind();

}  // namespace fabevo::grouping
