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
};

}  // namespace fabevo
