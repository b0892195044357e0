// The allow-list: the built-in functions of PostgreSQL, DuckDB and SQLite that are known here.
#pragma once

#include <string_view>

#include "src/warehouse/sql/catalog.hpp"

namespace fabevo::sql {

/// Whether a word is one of a list with blanks between.
bool is_among(std::string_view word, std::string_view list);

/// The kind of a function, as the least safe of its forms has it. kUnknown if it is not listed.
FunctionKind listed_kind(std::string_view function);

/// The type of a built-in function's result, from that of its last argument. kUnknown, unless it is
/// one of the few whose type decides a rewrite.
Type result_type(std::string_view function, Type last_argument);

/// Whether an immutable function gives a value for all arguments, short of an overflow.
bool never_fails(std::string_view function);

/// Whether an aggregate follows from partial sums and counts.
bool is_additive(std::string_view aggregate);

/// Whether an aggregate, such as min, is the same aggregate of partial results, and is not changed
/// by repeated values.
bool is_idempotent(std::string_view aggregate);

}  // namespace fabevo::sql
