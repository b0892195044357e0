#pragma once

#include "src/app/problem_spec.hpp"

namespace fabevo::grouping {

ProblemKind kind();

}  // namespace fabevo::grouping
