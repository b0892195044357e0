#include <fmt/core.h>

#include "src/io/table/name_index.hpp"
#include "src/report/format.hpp"
#include "src/report/writers.hpp"

namespace fabevo {
namespace {

std::string field_of(const std::string& text) {
  std::string field = needs_guard(text) ? "'" + text : text;
  // Semicolons and tabs too: a spreadsheet set for those would start a new cell, and run it.
  if (field.find_first_of(",;|\t\"\r\n") == std::string::npos) return field;
  std::string quoted = "\"";
  for (const char c : field) quoted.append(c == '"' ? 2 : 1, c);
  return quoted + '"';
}

std::string field_of(const Cell& cell) {
  if (const auto* text = cell.text()) return field_of(*text);
  if (const auto* yes = std::get_if<bool>(&cell.value())) return *yes ? "true" : "false";
  if (const auto* count = std::get_if<i64>(&cell.value())) return std::to_string(*count);
  const auto number = cell.number();
  return number ? fmt::format("{}", *number) : "";
}

}  // namespace

void write_csv(const ResultTable& table, std::ostream& out) {
  const std::size_t width = table.columns().size();
  const auto write_row = [&](const auto& cell_at) {
    std::string line;
    for (std::size_t column = 0; column < width; ++column) {
      (line += field_of(cell_at(column))) += column + 1 < width ? ',' : '\n';
    }
    out << line;
  };
  write_row([&](std::size_t column) -> const auto& { return table.columns()[column]; });
  for (std::size_t row = 0; row < table.rows(); ++row) {
    write_row([&](std::size_t column) -> const auto& { return table.at(row, column); });
  }
}

ResultTable summary_table(const Report& report) {
  ResultTable table("summary", {"name", "value"});
  for (const auto& [name, value] : report.facts()) table.add({name, value});
  for (const auto& [name, value] : report.metrics) table.add({name, value});
  for (const auto& [name, value] : report.runs) table.add({"runs_" + name, value});
  for (const std::string& violation : report.violations) table.add({"violation", violation});
  for (const TableUse& input : report.inputs) {
    if (!input.reading.empty())
      table.add({"reading_" + input.table, without_isolates(input.reading)});
  }
  return table;
}

}  // namespace fabevo
