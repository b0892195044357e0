#pragma once

#include "fabevo/table.hpp"
#include "src/app/options.hpp"

namespace fabevo {

/// Turns the library's parameters into options, as if they had been typed. Throws InputError,
/// naming `taker`, for any that is not in `specs`. `tables` are the options that may be given a
/// DataTable.
Options to_options(const Parameters& parameters, std::string_view taker,
                   std::span<const OptionSpec> specs, std::span<const std::string> tables = {});

}  // namespace fabevo
