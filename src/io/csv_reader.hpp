#pragma once

#include <optional>

#include "src/io/sheet.hpp"

namespace fabevo {

/// Splits UTF-8 text into cells, with quoting as in RFC 4180 and any line ends. Unless it is given,
/// or the first line is `sep=X`, the delimiter is whichever of comma, semicolon, tab and bar splits
/// the first lines most evenly. Throws InputError on a quote that is never closed.
Sheet read_csv(std::string_view text, const std::string& source,
               std::optional<char> delimiter = {});

}  // namespace fabevo
