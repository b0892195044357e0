// How a workbook's numbers and strings turn into the text that a CSV file would have.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace fabevo {

/// Whether a number format, given by its code or else by its built-in id, shows a date.
bool is_date_format(unsigned id, std::string_view code);

/// A date serial as 2024-01-31, with the time if there is one. Nothing if the number is no date.
std::optional<std::string> date_text(double serial, bool from_1904);

/// Undoes the _x000D_ that stands for a control character.
std::string unescaped(std::string text);

}  // namespace fabevo
