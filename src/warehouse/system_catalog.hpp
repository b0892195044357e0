// What PostgreSQL's system catalogs say of tables and functions.
#pragma once

#include "src/io/table/table_spec.hpp"
#include "src/warehouse/database.hpp"
#include "src/warehouse/sql/envelope.hpp"
#include "src/warehouse/sql/star.hpp"

namespace fabevo::warehouse {

/// The facts alone. Throws InputError if there is no such table.
sql::Catalog read_catalog(Database& database, const sql::TableName& facts);

/// Adds the tables and the functions that a statement names, if it reads the facts.
void add_to_catalog(Database& database, const sql::Mentions& mentions, sql::Catalog& catalog);

/// The bytes of a table with its partitions, or of the largest table that a view reads. Indexes do
/// not count.
u64 read_table_bytes(Database& database, const sql::TableName& table);

/// Warns of each table of the star whose rows depend on who reads them, or when. A view's do not.
void warn_of_varying_rows(Database& database, const sql::Star& star, const Warn& warn);

}  // namespace fabevo::warehouse
