#pragma once

#include "src/app/problem_spec.hpp"

namespace fabevo::similarity {

ProblemKind kind();

}  // namespace fabevo::similarity
