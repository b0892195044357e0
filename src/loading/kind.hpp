#pragma once

#include "src/problem.hpp"

namespace fabevo::loading {

ProblemKind kind();

}  // namespace fabevo::loading
