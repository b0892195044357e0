// Reading the label of one period.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "kernels/common/portable.hpp"

namespace fabevo {

/// What labels count. A fiscal period counts as a month.
enum class TimeUnit : std::uint8_t { kUnknown, kShift, kDay, kWeek, kMonth, kQuarter, kYear };

/// The unit's name in English, or "period".
const char* name_of(TimeUnit unit);

/// How many weeks, months or quarters a usual year has. Zero for other units.
i64 per_year(TimeUnit unit);

/// The unit that a word such as "Week", "KW" or "Monat" names.
TimeUnit unit_named(std::string_view word);

/// The number of a month, from one, by its name or the start of it in a western European language.
/// Zero for any other word. The word must be caseless.
u32 month_named(std::string_view word);

/// The numbers and the words of a label.
struct LabelParts {
  std::vector<i64> numbers{};
  TimeUnit unit = TimeUnit::kUnknown;
  std::size_t numbers_before_unit = 0;
  u32 month = 0;
  std::optional<i64> fiscal_year{};  ///< One that a word marks, as in FY24. It is not in `numbers`.
  bool has_points = false;
  double seconds = 0;  ///< The time of day.
  /// What the calendar does not know, such as "shift" or "qty". A series has the same in each
  /// label.
  std::string other{};
};

/// Nothing if a number is too large, or a time of day is not one.
std::optional<LabelParts> parts_of(std::string_view label);

/// How to read what a label leaves open.
struct Convention {
  TimeUnit bare_number = TimeUnit::kUnknown;  ///< What a 3 is.
  TimeUnit part_of_year = TimeUnit::kMonth;   ///< What the 03 of 2024-03 is.
  bool day_first = false;  ///< Whether 3/4/2024 is in April, and Mar-24 is a day.
};

/// A day since 1970, or else the number of a week, a month or a quarter.
struct Moment {
  TimeUnit unit;
  i64 year;  ///< Zero if it is not given.
  i64 number;
  double seconds = 0;  ///< The time of day.

  bool operator==(const Moment&) const = default;
};

std::optional<Moment> moment_of(const LabelParts& parts, const Convention& convention);

}  // namespace fabevo
