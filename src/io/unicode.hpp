// What needs the Unicode character tables.
#pragma once

#include <string>
#include <string_view>

namespace fabevo {

/// The text as Unicode compares it without case (NFKC_Casefold), with each run of blanks as one
/// space. Names that a reader would take for the same have the same caseless form.
std::string caseless(std::string_view text);

/// The text with U+FFFD in place of each byte that is not part of a character in UTF-8.
std::string without_stray_bytes(std::string_view text);

/// One code point in UTF-8.
std::string to_utf8(char32_t code_point);

/// How many columns the text takes on a terminal.
std::size_t display_width(std::string_view text);

/// The longest start of the text that takes at most `width` columns. A letter keeps its accents.
std::string_view prefix_of_width(std::string_view text, std::size_t width);

}  // namespace fabevo
