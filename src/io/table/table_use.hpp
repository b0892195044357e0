#pragma once

#include <string>
#include <vector>

namespace fabevo {

/// What was read of one table.
struct TableUse {
  std::string table;
  std::string file;
  std::size_t rows = 0;
  std::vector<std::string> used{};       ///< The user's headers.
  std::vector<std::string> ignored{};    ///< The user's headers.
  std::vector<std::string> defaulted{};  ///< Our optional columns that the table lacks.
  std::vector<std::string> totals{};     ///< The labels of the totals that were left out.
  std::string reading{};  ///< What it holds, as in "3 products (A to C) by 4 weeks (W1 to W4)".
};

}  // namespace fabevo
