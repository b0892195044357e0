// The first step in reading a table: finding its header.
#pragma once

#include <span>

#include "src/io/sheet.hpp"
#include "src/io/table/table_spec.hpp"

namespace fabevo {

/// The most rows that may stand above a header.
inline constexpr u32 kMaxTitleRows = 50;

/// The titles of a table's columns, and the rows of the sheet that hold them.
struct Header {
  std::vector<std::string> titles;
  u32 first_row = 0;
  u32 last_row = 0;
};

/// The places of the titles that stand for a column. A header that --column names outranks our own
/// name for it.
std::vector<u32> places_of(const ColumnSpec& column, std::span<const std::string> titles,
                           const ReadOptions& options);

/// Takes the first row that has every required column, or else the likeliest. Joins to it a second
/// row of the header, and adds the title that R leaves out over its row names. The sheet must have
/// a row.
Header find_header(const Sheet& sheet, const TableSpec& spec, const ReadOptions& options);

}  // namespace fabevo
