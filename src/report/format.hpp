// Numbers for people to read.
#pragma once

#include <string>

#include "src/report/report.hpp"

namespace fabevo {

/// A number with thousands set off, and about `digits` significant digits, but never fewer than the
/// whole part has.
std::string readable(double value, int digits = 6);
std::string readable(const Cell& cell);

/// A share as a percentage: 0.25 is "25%". A small share is never rounded to zero.
std::string percent(double share);

/// A count with its noun: "1 view", "2 views".
std::string counted(std::size_t count, std::string_view noun);

/// A made-up name: index 0 with the prefix "M" is "M1".
std::string numbered(std::string_view prefix, std::size_t index);

/// How far the plan may be from the best, in words.
std::string describe_gap(const Report& report);

/// What ran, where, and for how long.
std::string describe_search(const Report& report);

}  // namespace fabevo
