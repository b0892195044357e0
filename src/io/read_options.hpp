#pragma once

#include "src/io/table.hpp"
#include "src/options.hpp"

namespace fabevo {

/// From --encoding, --delimiter, --decimal, --column and --sheet. `warn` may be empty.
ReadOptions read_options(const Options& options, const Warn& warn);

}  // namespace fabevo
