#pragma once

#include "src/app/problem_spec.hpp"

namespace fabevo::loading {

ProblemKind kind();

}  // namespace fabevo::loading
