#pragma once

#include "src/io/table/table.hpp"

namespace fabevo::grouping {

/// The remedy for a table that was taken for a grid, and may be none.
inline constexpr const char* kLongHint =
    "if there is a row per product and period, name the columns with --column product=HEADER, "
    "period=HEADER and demand=HEADER";

/// The values of --layout.
inline constexpr const char* kRowPerProduct = "row-per-product";
inline constexpr const char* kRowPerPeriod = "row-per-period";

/// Where a grid of demand has what.
struct WideLayout {
  u32 names;                 ///< The column that names each row.
  bool by_product;           ///< Whether a row is a product, and not a period.
  std::vector<u32> figures;  ///< The columns of numbers.
};

/// `by_product` is what the user says, if anything. Warns of columns that it leaves out. Throws
/// InputError if the layout is in doubt, or if what was taken for the header is data.
WideLayout find_layout(const Table& table, std::optional<bool> by_product);

}  // namespace fabevo::grouping
