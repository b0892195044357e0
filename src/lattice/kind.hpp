#pragma once

#include "src/problem.hpp"

namespace fabevo::lattice {

ProblemKind kind();

}  // namespace fabevo::lattice
