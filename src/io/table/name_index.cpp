#include "src/io/table/name_index.hpp"

#include <fmt/core.h>

#include "src/io/text.hpp"

namespace fabevo {

u32 NameIndex::add(std::string_view name) {
  if (const u32 known = find(name); known != kNone) return known;
  numbers_.emplace(name, size());
  list_.emplace_back(name);
  return size() - 1;
}

u32 NameIndex::find(std::string_view name) const {
  const auto found = numbers_.find(name);
  return found == numbers_.end() ? kNone : found->second;
}

u32 NameIndex::find_code(std::string_view name, const Table& table) const {
  const auto code = code_of(name);
  if (!code) return kNone;
  const auto is_same = [&](const std::string& known) { return code_of(known) == code; };
  if (std::ranges::count_if(list_, is_same) != 1) return kNone;
  const auto found = std::ranges::find_if(list_, is_same);
  table.warn_once(
      Table::kUnpaddedCodes,
      fmt::format("codes were matched without their leading zeros or decimals, such as {} to {}",
                  quote(name), quote(*found)));
  return static_cast<u32>(found - list_.begin());
}

u32 NameIndex::require(std::string_view name, const Table& table, u32 row, ColumnId column,
                       std::string_view home) const {
  u32 number = find(name);
  if (number == kNone) number = find_code(name, table);
  if (number == kNone) {
    table.fail(
        row, column,
        fmt::format("{} is not in the {} table{}", quote(name), home, suggestion(name, list_)));
  }
  return number;
}

u32 NameIndex::require(const Table& table, u32 row, ColumnId column, std::string_view home) const {
  const std::string_view name = table.name(row, column);
  const u32 number = find(unguarded(name));
  return number != kNone ? number : require(name, table, row, column, home);
}

std::vector<u32> list_once(const Table& table, const char* column, NameIndex& names) {
  std::vector<u32> rows;
  for (u32 row = 0; row < table.rows(); ++row) {
    const u32 number = names.add(table.name(row, column));
    number < rows.size() ? table.require_same(rows[number], row, column) : rows.push_back(row);
  }
  return rows;
}

bool needs_guard(std::string_view text) {
  const std::size_t first = text.find_first_not_of('\'');
  return first != std::string_view::npos &&
         std::string_view("=+-@\t\r").find(text[first]) != std::string_view::npos;
}

std::string_view unguarded(std::string_view text) {
  return text.starts_with('\'') && needs_guard(text) ? text.substr(1) : text;
}

}  // namespace fabevo
