// The leaves of the parse tree, and the names that it implies, as SQL.
#pragma once

#include "src/warehouse/sql/select.hpp"
#include "src/warehouse/sql/statement.hpp"
#include "src/warehouse/sql/tree.hpp"

namespace fabevo::sql {

/// An A_Const.
Expression constant_of(const Statement& statement, const Tree& constant);

/// A cast of `value` to a TypeName.
Expression cast_of(const Statement& statement, Expression value, const Tree& type);

/// A function's name as the catalog is asked for it: with its schema, unless that is pg_catalog.
std::string function_of(const Tree& call);

/// A dotted name of a function, a type or a collation, with quotes only where it needs them.
std::string dotted_name(const Tree& parts);

/// The name that PostgreSQL gives to a result column with no alias.
std::string implied_name(const Tree& value);

/// The text of a ResTarget with no alias, which is its name in DuckDB and SQLite.
std::string text_of_target(const Statement& statement, const Tree& target);

/// Refuses syntax that is not known here. `what` is in words, or a name in the parse tree.
[[noreturn]] void refuse_syntax(std::string_view what);

}  // namespace fabevo::sql
