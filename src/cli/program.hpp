#pragma once

#include "src/cli/console.hpp"

namespace fabevo::cli {

/// The whole program, given the arguments after its name. It throws nothing.
ExitCode run_program(Arguments arguments, const Console& console);

}  // namespace fabevo::cli
