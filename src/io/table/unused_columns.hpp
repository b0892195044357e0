// Columns that no reader takes, and that could still change the answer.
#pragma once

#include "src/io/table/table.hpp"

namespace fabevo {

/// Warns of an unused column, such as a version or a scenario, that divides the rows into sets
/// which were then read as one.
void warn_of_dividing_columns(const Table& table);

/// Warns of an unused column that is one of ours, but belongs in another table, which lacks it.
void warn_of_misplaced_columns(std::span<const TableSpec> specs, std::span<const TableUse> uses,
                               const ReadOptions& options);

}  // namespace fabevo
