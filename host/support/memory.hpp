#pragma once

#include <string>

namespace fabevo {

/// The bytes that the machine, the process's limits and its control groups allow.
double memory_limit();

/// Throws InputError, naming `what`, if the machine, the process's limits or its control groups
/// could not hold this much. Call it before allocating anything whose size the user controls.
void require_memory(double bytes, const std::string& what);

/// Gives the system back the memory that has been freed, where the C library would keep it. This
/// acts on the whole process, so only the program calls it.
void return_freed_memory();

}  // namespace fabevo
