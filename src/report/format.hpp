// Numbers and sentences for people to read.
#pragma once

#include <string>

#include "src/report/report.hpp"

namespace fabevo {

/// The significant digits of a figure in a table, or of one that only explains the answer. The
/// objective and the bound have more, so that a small gap shows.
inline constexpr int kDigitsForDetail = 4;

/// A number with thousands set off, and about `digits` significant digits, but never fewer than the
/// whole part has.
std::string readable(double value, int digits = 6);
std::string readable(const Cell& cell, int digits = 6);

/// The nearest whole number, with thousands set off.
std::string whole(double value);

/// A quantity that may be lowered to `least` but not raised: it is rounded down, to a whole number
/// if that keeps it there, and else to as many digits as do.
std::string readable_at_most(double value, double least);

/// The marks that keep a name apart from its neighbours, whichever way each is written: Unicode's
/// first strong isolate, and its end.
// NOLINTNEXTLINE(misc-misleading-bidirectional): the mark is escaped, and meant to stand alone.
inline constexpr std::string_view kIsolate = "\xE2\x81\xA8";
inline constexpr std::string_view kEndIsolate = "\xE2\x81\xA9";

/// A user's name for a sentence. Each writer turns the marks into what its medium needs.
std::string isolated(std::string_view name);
std::string without_isolates(std::string text);

/// A share as a percentage: 0.25 is "25%". It has two or three digits, and a share is never rounded
/// to none or to all.
std::string percent(double share);

/// A share as a whole percentage. One that is not all, beyond a solver's tolerance, is never shown
/// as 100%.
std::string whole_percent(double share);

/// A size in PostgreSQL's units, each 1,024 of the one before, rounded down: "7.3 MB".
std::string readable_size(double bytes);

/// A count with its noun: "1 view", "2 views".
std::string counted(std::size_t count, std::string_view noun);

/// A made-up name: index 0 with the prefix "M" is "M1".
std::string numbered(std::string_view prefix, std::size_t index);

/// The report's decision or, if there is no feasible plan, why not.
std::string decision_of(const Report& report);

/// A table's file and rows, and what was made of its columns.
std::string describe_input(const TableUse& input);

/// How far the plan may be from the best, in words.
std::string describe_gap(const Report& report);

/// What ran, where, and for how long, and which phases took most of that time.
std::string describe_search(const Report& report);

}  // namespace fabevo
