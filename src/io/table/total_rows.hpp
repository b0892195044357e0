// The fourth step in reading a table: leaving out its rows of totals.
#pragma once

#include "src/io/table/table.hpp"
#include "src/io/table/totals.hpp"

namespace fabevo {

/// Leaves out, with a warning, each row that its label or its gaps mark as a total and that adds up
/// as one, or that is certainly labelled as one and comes last. `keys` are the columns that a row
/// of data must fill, and `figures` those that a total adds. If `rows_are_items`, with one name
/// each, it also warns of a row that only adds up. Under --totals it leaves out just the rows that
/// have those labels.
void leave_out_totals(Table& table, std::span<const u32> keys, std::span<const u32> figures,
                      bool rows_are_items);

/// The same for the products or the periods of a grid, which have these labels. Returns which are
/// totals.
std::vector<bool> find_totals(const Table& table, std::span<const std::string> labels,
                              const Figures& figures);

}  // namespace fabevo
