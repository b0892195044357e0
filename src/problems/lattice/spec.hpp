#pragma once

#include "src/app/problem_spec.hpp"

namespace fabevo::lattice {

ProblemKind kind();

}  // namespace fabevo::lattice
