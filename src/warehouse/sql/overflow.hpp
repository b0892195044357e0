// Arithmetic on whole numbers that cannot overflow. A view computes its measures for all the facts,
// and so also for those that a query leaves out.
#pragma once

#include "src/warehouse/sql/select.hpp"
#include "src/warehouse/sql/star.hpp"

namespace fabevo::sql {

/// The bytes of the type that PostgreSQL gives a whole number: 2, 4 or 8. Zero if the value is no
/// whole number, or its type cannot be told.
u32 integer_bytes(const Expression& value, const Star& star);

/// Makes PostgreSQL compute the whole-number arithmetic of an expression in numeric, wherever that
/// gives the same value. Returns whether the expression itself has turned into a numeric.
bool widen(Expression& expression);

/// Whether this one step may pass the range of its type. That is not known, and taken for false, if
/// no database described the columns.
bool may_overflow(const Expression& step);

}  // namespace fabevo::sql
