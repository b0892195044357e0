#include "src/api/parameters.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "fabevo/error.hpp"
#include "src/io/text.hpp"

namespace fabevo {
namespace {

std::string text_of(const auto& variant) {
  return std::visit(
      []<class T>(const T& value) {
        if constexpr (std::is_same_v<T, std::monostate> || std::is_same_v<T, DataTable>) {
          return std::string();
        } else {
          return fmt::to_string(value);
        }
      },
      variant);
}

Sheet sheet_of(const std::string& name, const DataTable& table) {
  Sheet sheet(fmt::format("the {} table", name), 0);
  for (const std::string& column : table.columns) sheet.add_cell(column);
  sheet.end_row(0);
  for (u32 number = 1; const std::vector<Value>& row : table.rows) {
    if (row.size() != table.columns.size()) {
      throw InputError(fmt::format("{}, row {}: it has {} cells for {} columns", sheet.source(),
                                   number, row.size(), table.columns.size()));
    }
    for (const Value& cell : row) {
      const auto* real = std::get_if<double>(&cell);
      sheet.add_cell(
          real != nullptr && std::isnan(*real) ? "" : text_of(cell),
          std::holds_alternative<std::string>(cell) ? CellKind::kText : CellKind::kNumber);
    }
    sheet.end_row(number++);
  }
  return sheet;
}

const OptionSpec& spec_of(const std::string& name, std::string_view taker,
                          std::span<const OptionSpec> specs) {
  const auto spec = std::ranges::find(specs, name, &OptionSpec::name);
  if (spec != specs.end()) return *spec;
  std::vector<std::string> known;
  for (const OptionSpec& other : specs) known.push_back(other.name);
  throw InputError(
      fmt::format("{} has no option {}{}", taker, quote(name), suggestion(name, known)));
}

}  // namespace

Options to_options(const Parameters& parameters, std::string_view taker,
                   std::span<const OptionSpec> specs, std::span<const std::string> tables) {
  Options options;
  for (const auto& [name, value] : parameters) {
    const OptionSpec& spec = spec_of(name, taker, specs);
    const auto* flag = std::get_if<bool>(&value);
    const auto* table = std::get_if<DataTable>(&value);
    const auto refuse = [&spec](std::string_view cause) {
      throw InputError(fmt::format("--{}: {}", spec.name, cause));
    };
    if (options.has(name) && !spec.repeatable) refuse("it takes one value, and was given several");
    if (spec.value.empty() && flag == nullptr) refuse("it is a flag, so give true or false");
    if (!spec.value.empty() && flag != nullptr) refuse("it is not a flag, so give a value");
    if (table != nullptr && std::ranges::count(tables, name) == 0) refuse("it cannot take a table");
    if (table != nullptr) {
      options.add(name, sheet_of(name, *table));
    } else if (flag == nullptr || *flag) {
      options.add(name, text_of(value));
    }
  }
  return options;
}

}  // namespace fabevo
