// The tables in which `fabevo measure` passes on what it has learnt of a database, since `fabevo
// lattice` has no connection. Each name is in double quotes, as in SQL, so that its blanks survive.
#pragma once

#include "src/io/table/input.hpp"
#include "src/report/report.hpp"
#include "src/warehouse/sql/star.hpp"

namespace fabevo::warehouse {

std::vector<TableSpec> star_table_specs();

/// The tables that have rows, of those that star_table_specs() lists.
std::vector<ResultTable> star_tables(const sql::Star& star);

/// The star of an input, whose levels are `columns` in that order. One that the tables do not
/// describe is taken for a column of `facts`. Throws InputError.
sql::Star read_star(Input& input, const sql::TableName& facts,
                    std::span<const std::string> columns);

}  // namespace fabevo::warehouse
