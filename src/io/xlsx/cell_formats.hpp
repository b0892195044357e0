// How a workbook's numbers and strings turn into the text that a CSV file would have.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace fabevo {

/// What a number format shows a number as.
struct NumberFormat {
  /// The kinds that differ in meaning.
  enum Kind : std::uint8_t { kGeneral, kDate, kTime };

  Kind kind = kGeneral;
  std::size_t digits = 0;  ///< The length to which whole numbers are padded with zeros.

  /// The format with this code or, if the code is empty, with this built-in id.
  static NumberFormat of(unsigned id, std::string_view code);
};

/// A number of days as hours, minutes and seconds: 5 is "120:00:00". Nothing if it is negative.
std::optional<std::string> time_text(double days);

/// A date serial as 2024-01-31, with the time if there is one. Nothing if the number is no date.
std::optional<std::string> date_text(double serial, bool from_1904);

/// Undoes the escapes such as _x000D_, each of which stands for one UTF-16 code unit.
std::string unescaped(std::string text);

}  // namespace fabevo
