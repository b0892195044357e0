#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <variant>
#include <vector>

namespace fabevo {

/// A cell: nothing, a yes or no, a count, a real number or a name.
using Value = std::variant<std::monostate, bool, std::int64_t, double, std::string>;

/// What a CSV file would hold. Each row has a cell for each column.
struct DataTable {
  std::vector<std::string> columns;
  std::vector<std::vector<Value>> rows;
};

/// The program's options, by their names without the dashes in front: {{"budget", "30%"},
/// {"seed", 7}}. A flag takes a bool, a repeatable option may come more than once, and one that
/// names the file of a table or a plan takes a path or a DataTable.
using Parameters = std::vector<
    std::pair<std::string, std::variant<bool, std::int64_t, double, std::string, DataTable>>>;

}  // namespace fabevo
