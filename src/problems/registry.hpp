// The one list of problems. The program, the library, the tests and the benchmarks all read it.
#pragma once

#include "src/app/problem_spec.hpp"

namespace fabevo {

const std::vector<ProblemSpec>& problem_specs();

/// Throws InputError if there is none of that name.
const ProblemSpec& require_problem(std::string_view name);

}  // namespace fabevo
