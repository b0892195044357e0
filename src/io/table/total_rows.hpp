// The fourth step in reading a table: leaving out its rows of totals.
#pragma once

#include "src/io/table/table.hpp"

namespace fabevo {

/// Leaves out, with a warning, each row that its label or its gaps mark as a total and that adds up
/// as one, or that is certainly labelled as one and comes last. `keys` are the columns that a row
/// of data must fill, and `figures` those that a total adds. If `rows_are_items`, with one name
/// each, it also warns of a row that only adds up.
void leave_out_totals(Table& table, std::span<const u32> keys, std::span<const u32> figures,
                      bool rows_are_items);

}  // namespace fabevo
