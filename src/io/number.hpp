#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace fabevo {

/// What stands before the fraction of a number.
enum class DecimalMark : std::uint8_t { kPoint, kComma };

/// Reads a finite number as people write it: with thousands set off by the other mark, a blank or
/// an apostrophe; with an exponent, a currency sign, or a percent sign, which divides by 100.
/// As in accounts, (100) and 100- are negative.
std::optional<double> parse_number(std::string_view text, DecimalMark mark);

/// A cell that may be a sum of money.
struct Amount {
  std::string_view currency;  ///< Empty if it names none.
  std::string_view number;
};

/// Takes off a currency sign, or one in letters such as NT$, RM or USD. Those are only for a column
/// that is known to hold numbers, since RM100 could be a name.
Amount split_off_currency(std::string_view text);

/// Whether the text is a number under either decimal mark.
bool is_number(std::string_view text);

/// The seconds in a time written as H:MM or H:MM:SS, with any number of hours.
std::optional<double> parse_time(std::string_view text);

/// The values that a column or an option may take.
struct Range {
  /// No input may be larger: sums of squares of such numbers must still be finite.
  static constexpr double kLargest = 1e18;

  double least = 0;
  double most = kLargest;
  bool whole = false;
  bool above_least = false;  ///< `least` itself is left out.

  static constexpr Range count(double least, double most) { return {least, most, true}; }
  static constexpr Range positive(double most = kLargest) { return {0, most, false, true}; }

  [[nodiscard]] bool holds(double value) const;

  /// The range in words, as in "a whole number from 1 to 64".
  [[nodiscard]] std::string describe() const;
};

}  // namespace fabevo
