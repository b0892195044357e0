#include "src/io/csv/reader.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "fabevo/error.hpp"
#include "src/io/csv/scanner.hpp"

namespace fabevo {

Sheet read_csv(std::string_view text, const std::string& source, std::optional<char> delimiter) {
  if (text.ends_with(kOldEndOfFile)) text.remove_suffix(1);
  const CsvLayout layout = find_layout(text, delimiter);
  Sheet sheet(source, layout.delimiter);
  CsvScanner scanner(text, layout.delimiter);
  for (u32 number = 1; !scanner.at_end(); ++number) {
    u32 column = 0;
    scanner.read_row([&](std::string_view cell, bool /*quoted*/) {
      ++column;
      if (number > 1 || !layout.declared) sheet.add_cell(cell);
    });
    if (scanner.fault() != nullptr) {
      throw InputError(
          fmt::format("{}, row {}, column {}: {}", source, number, column, scanner.fault()));
    }
    sheet.end_row(number);
  }
  return sheet;
}

std::vector<std::string> read_list(std::string_view text, char delimiter,
                                   const std::string& source) {
  std::vector<std::string> names;
  CsvScanner scanner(text, delimiter);
  scanner.read_row([&](std::string_view cell, bool /*quoted*/) { names.emplace_back(trim(cell)); });
  const char* fault = scanner.fault();
  if (fault == nullptr && !scanner.at_end()) fault = "a name has a line break";
  if (fault == nullptr && std::ranges::count(names, "") != 0) fault = "a name is empty";
  if (fault != nullptr) throw InputError(fmt::format("{} {}: {}", source, quote(text), fault));
  return names;
}

}  // namespace fabevo
