// The third step in reading a table: telling its rows from what else is on the sheet.
#pragma once

#include "src/io/table/header.hpp"

namespace fabevo {

/// The rows of the sheet that hold data. That leaves out ruled lines, repeats of the header and,
/// with a warning, notes. `places` is what map_columns() gave. Throws InputError for a row that a
/// stray delimiter has made too long.
std::vector<u32> find_body(const Sheet& sheet, const Header& header, const TableSpec& spec,
                           std::span<const u32> places, const Warn& warn);

}  // namespace fabevo
