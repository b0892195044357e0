// The one list of problems. The program, the library, the tests and the benchmarks all read it.
#pragma once

#include "src/app/problem_spec.hpp"

namespace fabevo {

const std::vector<ProblemKind>& problem_kinds();

/// Throws InputError if there is none of that name.
const ProblemKind& require_problem(std::string_view name);

}  // namespace fabevo
