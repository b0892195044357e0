#pragma once

#include "src/problem.hpp"

namespace fabevo::capacity {

ProblemKind kind();

}  // namespace fabevo::capacity
