// One call of an aggregate, in a parsed statement.
#pragma once

#include "src/warehouse/sql/measure.hpp"
#include "src/warehouse/sql/statement.hpp"
#include "src/warehouse/sql/tree.hpp"

namespace fabevo::sql {

/// The name of a FuncCall's function. One from a schema of the user's keeps that in front.
std::string function_of(const Tree& call);

bool is_aggregate(const Tree& call);

/// Where the parts of a call are, by the numbers of their tokens.
struct CallTokens {
  CallTokens(const Statement& statement, const Tree& call);

  std::size_t first;
  std::size_t open;   ///< The opening bracket of the arguments.
  std::size_t close;  ///< The closing bracket of the arguments.
  std::size_t last;   ///< The call's last token: `close`, or the end of a FILTER clause.
};

/// The measure that a call asks for, with or without its FILTER clause. Throws UnsupportedQuery,
/// naming the function, if no view could store it and roll it up.
Measure measure_of(const Statement& statement, const Tree& call, bool with_filter);

}  // namespace fabevo::sql
