#pragma once

#include "src/app/problem_spec.hpp"

namespace fabevo::capacity {

ProblemKind kind();

}  // namespace fabevo::capacity
