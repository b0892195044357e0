// Each command takes the arguments after its name, and throws what run_program turns into a code.
#pragma once

#include "src/app/problem_spec.hpp"
#include "src/cli/console.hpp"

namespace fabevo::cli {

ExitCode solve_command(const ProblemSpec& problem, Arguments arguments, const Console& console);
ExitCode measure_command(Arguments arguments, const Console& console);
ExitCode verify_command(Arguments arguments, const Console& console);
ExitCode generate_command(Arguments arguments, const Console& console);
ExitCode template_command(Arguments arguments, const Console& console);
ExitCode selftest_command(Arguments arguments, const Console& console);
ExitCode devices_command(Arguments arguments, const Console& console);

}  // namespace fabevo::cli
