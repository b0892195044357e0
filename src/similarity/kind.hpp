#pragma once

#include "src/problem.hpp"

namespace fabevo::similarity {

ProblemKind kind();

}  // namespace fabevo::similarity
