#pragma once

#include "src/io/table/table.hpp"

namespace fabevo {

/// The order in time of a table's labels, which are given as first met: by their dates or their
/// numbers, or else as they are. Warns of gaps, and throws InputError if two name one period.
std::vector<u32> order_in_time(const std::vector<std::string>& labels, const Table& table);

}  // namespace fabevo
