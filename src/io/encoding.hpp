#pragma once

#include <optional>
#include <string>

#include "kernels/backend.hpp"

namespace fabevo {

/// Returns `bytes` as UTF-8, without a byte-order mark. A mark outranks `encoding`. With neither,
/// text that is not UTF-8 or UTF-16 is taken for Windows-1252, with a warning. Throws InputError,
/// naming `source` and the line, on bytes that the encoding does not have.
std::string to_utf8(std::string bytes, const std::optional<std::string>& encoding,
                    const std::string& source, const Warn& warn);

/// Whether the text is well formed, with no zero byte.
bool is_utf8(std::string_view text);

}  // namespace fabevo
