#pragma once

#include "src/io/table/table.hpp"

namespace fabevo::grouping {

/// Where a grid of demand has what.
struct WideLayout {
  u32 names;                 ///< The column that names each row.
  bool by_product;           ///< Whether a row is a product, and not a period.
  std::vector<u32> figures;  ///< The columns of numbers.
};

/// Warns of columns that it leaves out. Throws InputError if the layout is in doubt, or if what
/// was taken for the header is data.
WideLayout find_layout(const Table& table);

}  // namespace fabevo::grouping
