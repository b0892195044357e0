#pragma once

#include "src/app/options.hpp"
#include "src/io/table/table.hpp"

namespace fabevo {

/// Reads --encoding, --delimiter, --decimal, --column, --sheet, --totals, and the options on
/// periods. `warn` may be empty.
ReadOptions read_options(const Options& options, const Warn& warn);

}  // namespace fabevo
