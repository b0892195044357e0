#pragma once

#include <optional>

#include "src/io/sheet.hpp"

namespace fabevo {

/// Splits UTF-8 text into cells. Throws InputError on a quote that is never closed.
Sheet read_csv(std::string_view text, const std::string& source,
               std::optional<char> delimiter = {});

/// The names in an option's value, such as `a,b,"c,d"`. Throws InputError, naming `source`.
std::vector<std::string> read_list(std::string_view text, char delimiter,
                                   const std::string& source);

}  // namespace fabevo
