// Telling the labels of periods from other headers.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

namespace fabevo {

/// What labels of one series have in common: "W7" and "W12" give "w#", "Jan-24" and "Feb-24" "@#".
std::string pattern_of(std::string_view label);

/// Whether a label is a date, a month, a week such as "W12", or a year.
bool looks_like_period(std::string_view label);

/// Whether a header says that its column names periods, or products.
bool heads_periods(std::string_view header);
bool heads_products(std::string_view header);

/// Whether a header names a figure worked out from the others, such as "Average".
bool is_statistic(std::string_view header);

/// Puts runs of digits in numeric order: "W9" comes before "W10".
bool naturally_before(std::string_view a, std::string_view b);

}  // namespace fabevo
