// Reading the labels of periods, and dates.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "kernels/common/portable.hpp"

namespace fabevo {

/// What labels count.
enum class TimeUnit : std::uint8_t { kUnknown, kDay, kWeek, kMonth, kQuarter, kYear };

/// The unit that a word such as "Week", "KW" or "Monat" names.
TimeUnit unit_named(std::string_view word);

/// The number of a month, from one, by its name or the start of it in a western European language.
/// Zero for any other word. The word must be caseless.
u32 month_named(std::string_view word);

/// Labels as places in time.
struct Timeline {
  TimeUnit unit = TimeUnit::kUnknown;
  bool dated = false;        ///< Whether the labels have years, so that their order is certain.
  std::vector<i64> index{};  ///< Per label, in units. Two spellings of one period have the same.

  /// The greatest number of units that divides the time between any two labels, or one.
  [[nodiscard]] i64 step() const;

  /// How many periods of `step` units between the first and the last have no label.
  [[nodiscard]] i64 missing(i64 step) const;
};

/// Reads dates, weeks, months, quarters, years or plain numbers. Nothing unless all are of one
/// kind. Where day and month could be either way round, it takes the way with fewer gaps. `hint` is
/// the unit of labels that name none.
std::optional<Timeline> read_timeline(std::span<const std::string> labels,
                                      TimeUnit hint = TimeUnit::kUnknown);

/// The hours since 1970 of a date as 2024-03-31 or 31.03.2024, with or without a time of day.
std::optional<double> parse_date_time(std::string_view text);

}  // namespace fabevo
