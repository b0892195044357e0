// The second step in reading a table: telling which of its columns is which of ours.
#pragma once

#include "src/io/table/header.hpp"

namespace fabevo {

/// For each column of the spec, its place in the header, or kNone if it is optional and missing.
/// Throws InputError if a required one is missing, or if two titles stand for one column.
std::vector<u32> map_columns(const Sheet& sheet, const Header& header, const TableSpec& spec,
                             const ReadOptions& options);

/// Takes each optional column that has nothing in it for missing, and a year that has no period.
void unmap_empty_columns(const Sheet& sheet, std::span<const u32> rows, const TableSpec& spec,
                         std::span<u32> places);

/// Whether a column only numbers the rows, as the index that pandas or R saves does.
bool is_index_column(const Sheet& sheet, const Header& header, std::span<const u32> rows,
                     u32 place);

/// Warns if an optional column is missing while the table has an unused one that could hold it.
void warn_of_defaults(const Sheet& sheet, const Header& header, std::span<const u32> rows,
                      const TableSpec& spec, std::span<const u32> places, const Warn& warn);

}  // namespace fabevo
