// The last step in reading a table: checking its names.
#pragma once

#include "src/io/table/table.hpp"

namespace fabevo {

/// Whether the text is one of a spreadsheet's error values, such as #N/A or #REF!.
bool is_error_value(std::string_view text);

/// Warns if two of the names differ only in case, in blanks, in a last full stop, or in how Unicode
/// spells them.
void warn_of_lookalikes(const Table& table, u32 count,
                        const std::function<std::string_view(u32)>& name_at);

/// Throws InputError if a column of names has an error value or a formula without a value, and
/// warns of lookalikes in it, and of codes that a spreadsheet has damaged.
void check_names(const Table& table, u32 place);

}  // namespace fabevo
