// The options that the engine and the back ends take, whatever the problem.
#pragma once

#include "host/solve/solve_context.hpp"
#include "src/app/options.hpp"

namespace fabevo {

/// The options that shape a search.
std::vector<OptionSpec> engine_options();

/// The options that say where a search runs, and so never change the answer.
std::vector<OptionSpec> backend_options();

/// Reads all of Settings but the callbacks. Throws BackendError if `cuda` is asked for in vain.
Settings read_settings(const Options& options, const Communicator& comm);

/// Whether the method takes `--population fill` when no population is given.
bool fills_by_default(const Options& options, std::string_view method);

/// Reads --time-limit, and starts the clock.
StopToken read_time_limit(const Options& options, const std::atomic<bool>* interrupt);

/// Reads --threads. Zero means all.
u32 read_threads(const Options& options);

}  // namespace fabevo
