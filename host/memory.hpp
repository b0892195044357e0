#pragma once

#include <string>

namespace fabevo {

/// Throws InputError, naming `what`, if the machine, the process's limits or its container could
/// not hold this much. Call it before allocating anything whose size the user controls.
void require_memory(double bytes, const std::string& what);

}  // namespace fabevo
