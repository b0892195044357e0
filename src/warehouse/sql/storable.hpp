// Which expressions a view may compute ahead of a query.
#pragma once

#include "src/warehouse/sql/select.hpp"
#include "src/warehouse/sql/statement.hpp"

namespace fabevo::sql {

/// The reason for which a query of pg_stat_statements cannot be rewritten, though its view is
/// known.
inline constexpr const char* kHiddenConstant =
    "an aggregate of a parameter, or of a constant that pg_stat_statements hid";

inline constexpr const char* kSumOfReal =
    "a sum of real, whose value depends on the order of the facts";

/// Whether a text is a date, or a date and a time with no zone, in the form of ISO 8601. No setting
/// changes how that is read.
bool is_iso_time(std::string text);

/// Why a view cannot hold an aggregate of this expression, or nothing if it can. A view is filled
/// at one time and read at another, by another connection, so the value must follow from the facts
/// alone.
std::optional<UnsupportedQuery> why_not_storable(const Expression& expression,
                                                 const Catalog& catalog);

/// Whether an expression may raise an error for some facts, as a division or an overflow can.
bool may_fail(const Expression& expression);

}  // namespace fabevo::sql
