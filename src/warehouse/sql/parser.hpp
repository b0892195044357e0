// The two calls on libpg_query. Both throw InputError in a build without it.
#pragma once

#include "src/warehouse/sql/statement.hpp"

namespace fabevo::sql {

/// The tokens, without comments. Throws UnsupportedQuery, with the line, on a fault such as a quote
/// that is never closed.
std::vector<Span> scan(const std::string& text);

/// The parse tree as JSON. Throws UnsupportedQuery on a syntax error.
std::string parse(const std::string& text);

}  // namespace fabevo::sql
